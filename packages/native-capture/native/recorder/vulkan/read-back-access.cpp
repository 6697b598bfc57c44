#include "recorder/vulkan/read-back-access.h"

#include "player/vulkan/program-access.h"
#include "recorder/live/program-host.h"
#include "recorder/live/ranges.h"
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

/** A transient attachment may have no other use, and keeps nothing from one frame to the next. */
void allowReadBack(VkImageUsageFlags& usage) {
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

void allowReadBack(Editable<VkImageCreateInfo>& info) {
  allowReadBack(info->usage);
  if (auto* stencil = info.find<VkImageStencilUsageCreateInfo>()) allowReadBack(stencil->stencilUsage);
}

VkResult instead::vkCreateImage(Device& owner, VkDevice device, const VkImageCreateInfo* given, const void* allocator,
                                VkImage* made) {
  if (!wantsRanges()) return owner.vk.vkCreateImage(device, given, allocator, made);
  Editable info(*given);
  allowReadBack(info);
  return owner.vk.vkCreateImage(device, info.get(), allocator, made);
}

}  // namespace carbon::vulkan
