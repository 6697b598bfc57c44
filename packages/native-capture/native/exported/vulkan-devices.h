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

}  // namespace replay_LABEL
