#include "player/vulkan/queue-marks.h"

#include "player/vulkan/device.h"

namespace carbon::vulkan {

QueueMarks::QueueMarks(Device& device, VkQueue queue) : device_(device) {
  for (const auto& [each, family] : device.queueFamilies) {
    if (queue && each != queue) continue;
    Owned<VkFence> fence = makeFence(device);
    succeed(device.vk.vkQueueSubmit(each, 0, nullptr, fence), "marking a queue");
    fences_.push_back(fence);
    fence.abandon();
  }
}

QueueMarks::~QueueMarks() {
  device_.retiredFences.insert(device_.retiredFences.end(), fences_.begin(), fences_.end());
  collect(device_);
}

bool QueueMarks::reached() const {
  return std::ranges::none_of(
      fences_, [&](VkFence fence) { return device_.vk.vkGetFenceStatus(device_.handle, fence) == VK_NOT_READY; });
}

void QueueMarks::wait(const char* what) const {
  if (!fences_.empty()) device_.waitFor(fences_, true, what);
}

void QueueMarks::collect(Device& device) {
  std::erase_if(device.retiredFences, [&](VkFence fence) {
    if (device.vk.vkGetFenceStatus(device.handle, fence) == VK_NOT_READY) return false;
    device.vk.vkDestroyFence(device.handle, fence, nullptr);
    return true;
  });
}

}  // namespace carbon::vulkan
