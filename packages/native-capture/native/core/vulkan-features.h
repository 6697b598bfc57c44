#pragma once

#include "core/vulkan-chain.h"

namespace carbon::vulkan {

/** Such a framebuffer states the exact usage and flags of its images, so Carbon cannot freely add to them. */
inline bool enablesImagelessFramebuffers(const VkDeviceCreateInfo& info) {
  const auto* core = findLink<VkPhysicalDeviceVulkan12Features>(info.pNext);
  const auto* own = findLink<VkPhysicalDeviceImagelessFramebufferFeatures>(info.pNext);
  return (core && core->imagelessFramebuffer) || (own && own->imagelessFramebuffer);
}

}  // namespace carbon::vulkan
