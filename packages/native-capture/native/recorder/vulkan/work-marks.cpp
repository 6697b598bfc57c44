#include "recorder/vulkan/work-marks.h"

#include "recorder/vulkan/own-waits.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {

void WorkMarks::add(VkQueue queue) {
  static const auto create = reinterpret_cast<PFN_vkCreateFence>(findEntryPoint("vkCreateFence"));
  const auto info = tagged<VkFenceCreateInfo>();
  VkFence fence = nullptr;
  if (device_.blocked || create(device_.handle, &info, nullptr, &fence) != VK_SUCCESS) return;
  const VkResult result = device_.vk.vkQueueSubmit(queue, 0, nullptr, fence);
  record::vkQueueSubmit(device_, queue, 0, nullptr, fence, result);
  clocks_.submit(queue, {}, fence);
  fences_.push_back(fence);
}

bool WorkMarks::finish(VkFence fence) {
  static const auto destroy = reinterpret_cast<PFN_vkDestroyFence>(findEntryPoint("vkDestroyFence"));
  if (device_.vk.vkGetFenceStatus(device_.handle, fence) != VK_SUCCESS && !awaitFence(device_, fence)) return false;
  record::vkWaitForFences(device_, device_.handle, 1, &fence, true, UINT64_MAX, VK_SUCCESS);
  clocks_.sawFence(fence);
  destroy(device_.handle, fence, nullptr);
  return true;
}

void WorkMarks::awaitAll() {
  std::erase_if(fences_, [&](VkFence fence) { return !clocks_.isHeld(fence) && finish(fence); });
}

void WorkMarks::collect() {
  std::erase_if(fences_, [&](VkFence fence) { return clocks_.hasFinished(fence) && finish(fence); });
}

}  // namespace carbon::vulkan
