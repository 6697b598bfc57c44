// Buffers and images: where they lie in memory, and whether the device may write them.
#include "recorder/vulkan/resources.h"

#include <span>

#include "recorder/live/ranges.h"
#include "recorder/vulkan/encoding-rules.h"
#include "recorder/vulkan/memory-tracker.h"
#include "recorder/vulkan/read-back-access.h"
#include "vulkan/hooks.h"
#include "vulkan/signatures.h"

namespace carbon::vulkan {
namespace {

void mark(const Device& owner, VkBuffer buffer, uint32_t flags) {
  HandleTable::Entry* entry = owner.entryOf(Kind::VkBuffer, buffer);
  if (!entry || (entry->flags.load(std::memory_order_relaxed) & flags) == flags) return;
  entry->flags |= flags;
  owner.memory->noteNewFlags();
}

template <class Handle>
void bind(Device& owner, Kind kind, Handle resource, VkDeviceMemory memory, VkDeviceSize offset,
          VkDeviceSize size = 0) {
  auto* state = owner.stateOf<ResourceState>(kind, resource);
  if (!state || !memory) return;
  state->boundTo.push_back(memory);
  owner.memory->bind(memory, *owner.entryOf(kind, resource), {offset, offset + (size ? size : state->size)});
}

template <class Handle>
void unbind(Device& owner, Kind kind, Handle resource) {
  const auto* state = owner.stateOf<ResourceState>(kind, resource);
  if (!state) return;
  for (const VkDeviceMemory memory : state->boundTo) owner.memory->unbind(memory, *owner.entryOf(kind, resource));
}

VkMemoryRequirements requirementsOfPlane(Device& owner, VkImage image, VkImageAspectFlagBits aspect) {
  const VkImagePlaneMemoryRequirementsInfo plane{tagOf<VkImagePlaneMemoryRequirementsInfo>, nullptr, aspect};
  const VkImageMemoryRequirementsInfo2 info{tagOf<VkImageMemoryRequirementsInfo2>, &plane, image};
  auto requirements = tagged<VkMemoryRequirements2>();
  owner.vk.vkGetImageMemoryRequirements2(owner.handle, &info, &requirements);
  return requirements.memoryRequirements;
}

/** For an image with disjoint planes, what would do for any one of them. */
VkMemoryRequirements requirementsOf(Device& owner, VkImage image, const VkImageCreateInfo& info) {
  VkMemoryRequirements all{0, 1, ~0u};
  if (!(info.flags & VK_IMAGE_CREATE_DISJOINT_BIT)) {
    owner.vk.vkGetImageMemoryRequirements(owner.handle, image, &all);
    return all;
  }
  if (info.tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT) {
    return requirementsOfPlane(owner, image, VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT);
  }
  for (const auto aspect : {VK_IMAGE_ASPECT_PLANE_0_BIT, VK_IMAGE_ASPECT_PLANE_1_BIT, VK_IMAGE_ASPECT_PLANE_2_BIT}) {
    if (!texelBlock(info.format, aspect).size) continue;
    const VkMemoryRequirements one = requirementsOfPlane(owner, image, aspect);
    all = {std::max(all.size, one.size), std::max(all.alignment, one.alignment),
           all.memoryTypeBits & one.memoryTypeBits};
  }
  return all;
}

uint32_t flagsOf(const VkImageCreateInfo& info) {
  constexpr VkImageUsageFlags kOnlyRead = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
  const bool writable = info.usage & ~kOnlyRead || findLink<VkImageStencilUsageCreateInfo>(info.pNext);
  return (writable ? +kWritable : 0) | (info.tiling == VK_IMAGE_TILING_LINEAR ? 0 : kUnrepeatable | kOptimal);
}

bool hasAddress(const VkBufferCreateInfo& info) {
  const auto* wide = findLink<VkBufferUsageFlags2CreateInfo>(info.pNext);
  return (wide ? wide->usage : info.usage) & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
}

}  // namespace

void noteWritable(Record& e, const VkBuffer* buffers, size_t count) {
  for (size_t at = 0; buffers && at < count; at++) mark(e.device(), buffers[at], kWritable);
}

void noteUnrepeatable(Record& e, VkBuffer buffer) { mark(e.device(), buffer, kWritable | kUnrepeatable); }

VkResult whole::vkCreateBuffer(VkDevice device, const VkBufferCreateInfo* given, const void* allocator,
                               VkBuffer* made) {
  const ApiScope scope;
  Device& owner = Device::of(device);
  Editable info(*given);
  const bool pinned = owner.pinsAddresses && hasAddress(*given);
  if (pinned) info->flags |= VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
  Editable real(*info.get());
  allowReadBack(real);
  markEntered(owner, signature::vkCreateBuffer);
  const VkResult result =
      owner.vk.vkCreateBuffer(device, pinned || wantsRanges() ? real.get() : given, allocator, made);
  if (pinned && result == VK_SUCCESS) {
    const VkBufferDeviceAddressInfo which{tagOf<VkBufferDeviceAddressInfo>, nullptr, *made};
    info.ensure<VkBufferOpaqueCaptureAddressCreateInfo>().opaqueCaptureAddress =
        owner.vk.vkGetBufferOpaqueCaptureAddress(device, &which);
  }
  record::vkCreateBuffer(owner, device, pinned ? info.get() : given, allocator, made, result);
  if (result != VK_SUCCESS) return result;
  auto state = std::make_unique<ResourceState>();
  state->size = given->size;
  owner.attach(Kind::VkBuffer, *made, std::move(state));
  return result;
}

void after::vkCreateImage(Device& owner, VkDevice device, const VkImageCreateInfo* info, const void*, VkImage* made,
                          VkResult result) {
  if (result != VK_SUCCESS || !*made) return;
  const VkMemoryRequirements requirements = requirementsOf(owner, *made, *info);
  record::carbonDescribeImage(owner, device, *made, &requirements);
  auto state = std::make_unique<ImageState>();
  state->size = requirements.size;
  state->format = info->format;
  state->layers = info->arrayLayers;
  const auto* stencil = findLink<VkImageStencilUsageCreateInfo>(info->pNext);
  state->usage = info->usage;
  state->stencilUsage = stencil ? stencil->stencilUsage : info->usage;
  owner.attach(Kind::VkImage, *made, std::move(state));
  owner.entryOf(Kind::VkImage, *made)->flags = flagsOf(*info);
}

void after::vkBindBufferMemory(Device& owner, VkDevice, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset,
                               VkResult result) {
  if (result == VK_SUCCESS) bind(owner, Kind::VkBuffer, buffer, memory, offset);
}

void after::vkBindImageMemory(Device& owner, VkDevice, VkImage image, VkDeviceMemory memory, VkDeviceSize offset,
                              VkResult result) {
  if (result == VK_SUCCESS) bind(owner, Kind::VkImage, image, memory, offset);
}

// Some bindings of a call that failed may hold, and one too many costs only time.
void after::vkBindBufferMemory2(Device& owner, VkDevice, uint32_t count, const VkBindBufferMemoryInfo* infos,
                                VkResult) {
  for (const auto& info : std::span(infos, count))
    bind(owner, Kind::VkBuffer, info.buffer, info.memory, info.memoryOffset);
}

void after::vkBindImageMemory2(Device& owner, VkDevice, uint32_t count, const VkBindImageMemoryInfo* infos, VkResult) {
  for (const auto& info : std::span(infos, count)) {
    const auto* plane = findLink<VkBindImagePlaneMemoryInfo>(info.pNext);
    const VkDeviceSize size = plane ? requirementsOfPlane(owner, info.image, plane->planeAspect).size : 0;
    bind(owner, Kind::VkImage, info.image, info.memory, info.memoryOffset, size);
  }
}

void after::vkGetBufferDeviceAddress(Device& owner, VkDevice, const VkBufferDeviceAddressInfo* info,
                                     VkDeviceAddress address) {
  const auto* state = owner.stateOf<ResourceState>(Kind::VkBuffer, info->buffer);
  if (!state) return;
  mark(owner, info->buffer, kWritable);
  owner.memory->noteAddresses({address, address + state->size + 1});
}

void before::vkDestroyBuffer(Device& owner, VkDevice, VkBuffer buffer, const void*) {
  unbind(owner, Kind::VkBuffer, buffer);
}

void before::vkDestroyImage(Device& owner, VkDevice, VkImage image, const void*) {
  unbind(owner, Kind::VkImage, image);
}

}  // namespace carbon::vulkan
