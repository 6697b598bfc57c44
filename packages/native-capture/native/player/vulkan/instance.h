#pragma once

#include <vector>

#include "vulkan/facts.h"

namespace carbon::vulkan {

constexpr uint32_t versionNumber(uint32_t major, uint32_t minor) { return major << 22 | minor << 12; }

struct Instance {
  VkInstance handle = nullptr;
  InstanceTable vk;
  PFN_vkVoidFunction (*getDeviceProcAddr)(VkDevice, const char*) = nullptr;
  uint32_t apiVersion = 0;
  /** The version that the program asked for. */
  uint32_t recordedVersion = 0;
  /** It can make a surface for the chosen display server. */
  bool hasWindows = false;
  VkDebugUtilsMessengerEXT messenger = nullptr;
};

/** A physical device: the recorded one, as `carbonDescribeDevice` gives it, or the one that stands in for it. */
struct Hardware {
  VkPhysicalDeviceProperties properties{};
  VkPhysicalDeviceMemoryProperties memory{};
  std::vector<VkQueueFamilyProperties> queueFamilies;
};

}  // namespace carbon::vulkan
