#include "recorder/vulkan/read-back-access.h"

#include "player/vulkan/program-access.h"
#include "recorder/live/program-host.h"
#include "recorder/live/ranges.h"
#include "recorder/vulkan/memory-tracker.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

class Devices final : public ProgramAccess {
  DeviceAccess deviceOf(void* dispatchable) override {
    const Device& device = Device::of(dispatchable);
    DeviceAccess access{device.handle, device.findNext, device.adopt};
    device.instance.vk.vkGetPhysicalDeviceMemoryProperties(device.physical, &access.memory);
    return access;
  }
};

void allowReadBack(const Device& owner, VkImageUsageFlags& usage) {
  usage = withoutTransience(owner, usage);
  if (wantsRanges() && !(usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT)) usage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
}

}  // namespace

void offerDevices() {
  static ProgramAccess* const devices = new Devices;
  offerAccess("vulkan", devices);
}

void allowReadBack(Editable<VkBufferCreateInfo>& info) {
  if (!wantsRanges()) return;
  info->usage |= VK_BUFFER_USAGE_TRANSFER_SRC_BIT;
  if (auto* wide = info.find<VkBufferUsageFlags2CreateInfo>()) wide->usage |= VK_BUFFER_USAGE_TRANSFER_SRC_BIT;
}

VkImageUsageFlags withoutTransience(const Device& owner, VkImageUsageFlags usage) {
  const bool trades = usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT && wantsRanges() &&
                      !owner.memory->typesWith(VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT);
  return trades ? usage & ~VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT : usage;
}

void allowReadBack(const Device& owner, Editable<VkImageCreateInfo>& info) {
  allowReadBack(owner, info->usage);
  if (auto* stencil = info.find<VkImageStencilUsageCreateInfo>()) allowReadBack(owner, stencil->stencilUsage);
}

VkResult instead::vkCreateImage(Device& owner, VkDevice device, const VkImageCreateInfo* given, const void* allocator,
                                VkImage* made) {
  if (!wantsRanges()) return owner.vk.vkCreateImage(device, given, allocator, made);
  Editable info(*given);
  allowReadBack(owner, info);
  return owner.vk.vkCreateImage(device, info.get(), allocator, made);
}

}  // namespace carbon::vulkan
