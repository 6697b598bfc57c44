// What the support files share.
#pragma once

#include <map>

#include "vulkan-support.h"

namespace replay_LABEL {

struct Device {
  VkPhysicalDeviceMemoryProperties memory;
  std::map<VkQueue, uint32_t> families;
  /** The last to present, or the first. */
  VkQueue presentQueue = nullptr;
};

inline std::map<VkDevice, Device> devices;

/** The first of the `allowed` types that has these properties. */
uint32_t findMemoryType(VkDevice device, uint32_t allowed, VkMemoryPropertyFlags properties);
const uint8_t* mappedMemory(VkDeviceMemory memory);
VkDevice deviceOf(VkSwapchainKHR swapchain);
void forgetPresents(VkSwapchainKHR swapchain);
void destroyOwnFences(VkDevice device);

inline VkDeviceMemory allocateFor(VkDevice device, const VkMemoryRequirements& needs,
                                  VkMemoryPropertyFlags properties) {
  const uint32_t type = findMemoryType(device, needs.memoryTypeBits, properties);
  return allocateMemory(device,
                        at(VkMemoryAllocateInfo{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size, type}));
}

inline void submit(VkQueue queue, VkSubmitInfo work, VkFence fence) {
  work.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO;
  check(vkQueueSubmit(queue, 1, &work, fence));
}

}  // namespace replay_LABEL
