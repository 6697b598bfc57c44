// The calls that allocate, map and flush memory.
#include "recorder/vulkan/memory-origins.h"
#include "recorder/vulkan/memory-tracker.h"
#include "recorder/vulkan/record.h"
#include "vulkan/hooks.h"
#include "vulkan/signatures.h"

namespace carbon::vulkan {
namespace {

/**
 * A driver may put one allocation right after another. The address past one's last buffer would then be the next one's
 * first, and a replay could not tell which the program meant. Returns whether it has added room to prevent that.
 */
bool keepApart(const Device& owner, Editable<VkMemoryAllocateInfo>& info) {
  const auto* flags = info.find<VkMemoryAllocateFlagsInfo>();
  if (!flags || !(flags->flags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT) || !info->allocationSize) return false;
  if (info.find<VkExportMemoryAllocateInfo>() || info.find<VkImportMemoryFdInfoKHR>()) return false;
  // A dedicated allocation must have its resource's size. Only a software driver is sure to gain nothing from it.
  const auto* dedication = info.find<VkMemoryDedicatedAllocateInfo>();
  if (dedication && (dedication->image || (dedication->buffer && !owner.software))) return false;
  info.remove<VkMemoryDedicatedAllocateInfo>();
  info->allocationSize = std::max(info->allocationSize, info->allocationSize + 4096);
  return true;
}

}  // namespace

VkResult whole::vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo* given, const void* allocator,
                                 VkDeviceMemory* made) {
  const ApiScope scope;
  Device& owner = Device::of(device);
  Editable recorded(*given);
  auto* flags = recorded.find<VkMemoryAllocateFlagsInfo>();
  const bool pinned = owner.pinsAddresses && flags && flags->flags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT;
  if (pinned) flags->flags |= VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;

  // The device gets its own copy of imported host memory. With one copy, its writes could not be told from the host's.
  Editable real(*recorded.get());
  real.remove<VkImportMemoryHostPointerInfoEXT>();
  const std::optional<MemoryOrigin> origin = originOfImport(*given);
  markEntered(owner, signature::vkAllocateMemory);
  const bool spaced = !pinned && keepApart(owner, real);
  const bool edited = pinned || spaced || recorded.find<VkImportMemoryHostPointerInfoEXT>();
  VkResult result = owner.vk.vkAllocateMemory(device, edited ? real.get() : given, allocator, made);
  if (spaced && result != VK_SUCCESS) {
    real->allocationSize = given->allocationSize;
    result = owner.vk.vkAllocateMemory(device, real.get(), allocator, made);
  }
  // Some drivers answer a size of 0 with success and no memory.
  const bool exists = result == VK_SUCCESS && *made;
  if (exists) {
    result = owner.memory->add(*made, *given);
    if (result != VK_SUCCESS) {
      owner.memory->remove(*made);
      owner.vk.vkFreeMemory(device, *made, allocator);
    }
  }
  if (pinned && exists && result == VK_SUCCESS) {
    const VkDeviceMemoryOpaqueCaptureAddressInfo which{tagOf<VkDeviceMemoryOpaqueCaptureAddressInfo>, nullptr, *made};
    recorded.ensure<VkMemoryOpaqueCaptureAddressAllocateInfo>().opaqueCaptureAddress =
        owner.vk.vkGetDeviceMemoryOpaqueCaptureAddress(device, &which);
  }
  record::vkAllocateMemory(owner, device, pinned ? recorded.get() : given, allocator, made, result);
  if (result != VK_SUCCESS) return result;
  noteOrigin(owner, *made, origin);
  owner.memory->publish(*made);
  if (findImport<VkImportMemoryFdInfoKHR>(*given)) owner.memory->share(*made);
  return result;
}

VkResult instead::vkGetMemoryHostPointerPropertiesEXT(Device& owner, VkDevice device,
                                                      VkExternalMemoryHandleTypeFlagBits type, const void* pointer,
                                                      VkMemoryHostPointerPropertiesEXT* properties) {
  const VkResult result = owner.vk.vkGetMemoryHostPointerPropertiesEXT(device, type, pointer, properties);
  // That copy must be of a type that the recorder can map.
  if (result == VK_SUCCESS) properties->memoryTypeBits &= owner.memory->typesWith(VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT);
  return result;
}

VkResult instead::vkGetMemoryFdPropertiesKHR(Device& owner, VkDevice device, VkExternalMemoryHandleTypeFlagBits type,
                                             int file, VkMemoryFdPropertiesKHR* properties) {
  const VkResult result = owner.vk.vkGetMemoryFdPropertiesKHR(device, type, file, properties);
  // Where there is a choice, the program is steered to a type that the recorder can read.
  const uint32_t visible =
      result == VK_SUCCESS ? properties->memoryTypeBits & owner.memory->typesWith(VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)
                           : 0;
  if (visible) properties->memoryTypeBits = visible;
  return result;
}

void after::vkGetMemoryFdKHR(Device& owner, VkDevice, const VkMemoryGetFdInfoKHR* info, int* file, VkResult result) {
  if (result != VK_SUCCESS) return;
  noteOrigin(owner, info->memory, originOfFile(*file));
  owner.memory->share(info->memory);
}

void before::vkFreeMemory(Device& owner, VkDevice, VkDeviceMemory memory, const void*) { owner.memory->remove(memory); }

VkResult instead::vkMapMemory(Device& owner, VkDevice device, VkDeviceMemory memory, VkDeviceSize offset,
                              VkDeviceSize size, VkMemoryMapFlags flags, void** pointer) {
  if (!memory) return owner.vk.vkMapMemory(device, memory, offset, size, flags, pointer);
  return owner.memory->map(memory, offset, size, pointer);
}

VkResult instead::vkMapMemory2(Device& owner, VkDevice device, const VkMemoryMapInfo* info, void** pointer) {
  return instead::vkMapMemory(owner, device, info->memory, info->offset, info->size, info->flags, pointer);
}

void before::vkUnmapMemory(Device& owner, VkDevice, VkDeviceMemory memory) { owner.memory->unmap(memory); }
void before::vkUnmapMemory2(Device& owner, VkDevice, const VkMemoryUnmapInfo* info) {
  owner.memory->unmap(info->memory);
}

// The real mapping stays.
void instead::vkUnmapMemory(Device&, VkDevice, VkDeviceMemory) {}
VkResult instead::vkUnmapMemory2(Device&, VkDevice, const VkMemoryUnmapInfo*) { return VK_SUCCESS; }

void before::vkFlushMappedMemoryRanges(Device& owner, VkDevice, uint32_t count, const VkMappedMemoryRange* ranges) {
  for (const VkMappedMemoryRange& range : std::span(ranges, count)) owner.memory->flush(range);
}

void after::vkInvalidateMappedMemoryRanges(Device& owner, VkDevice, uint32_t count, const VkMappedMemoryRange* ranges,
                                           VkResult) {
  for (const VkMappedMemoryRange& range : std::span(ranges, count)) owner.memory->pull(range.memory);
}

void after::vkMapMemory(Device& owner, VkDevice, VkDeviceMemory memory, VkDeviceSize, VkDeviceSize, VkMemoryMapFlags,
                        void**, VkResult) {
  owner.memory->pull(memory);
}

void after::vkMapMemory2(Device& owner, VkDevice, const VkMemoryMapInfo* info, void**, VkResult) {
  owner.memory->pull(info->memory);
}

}  // namespace carbon::vulkan
