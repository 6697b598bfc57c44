#pragma once

#include <vector>

#include "recorder/handle-table.h"
#include "vulkan/types.h"

namespace carbon::vulkan {

struct SwapchainState : ObjectState {
  VkFormat format;
  VkExtent2D extent;
  uint32_t layers;
  /** As the program gave it. */
  VkImageUsageFlags usage;
  /** Its images can be copied from. */
  bool readable;
  std::vector<VkImage> images;
};

}  // namespace carbon::vulkan
