// What no registry has.
#pragma once

#include <vulkan/vulkan_core.h>

inline constexpr const char* kNewerExtension = "VK_TEST_newer_device";

struct NewerFeatures {
  VkStructureType sType = VkStructureType(1'009'999'000);
  void* pNext = nullptr;
  VkBool32 feature = false;
};
