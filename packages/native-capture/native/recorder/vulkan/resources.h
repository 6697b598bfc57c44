#pragma once

#include <vector>

#include "recorder/handle-table.h"
#include "vulkan/types.h"

namespace carbon::vulkan {

/** A buffer or an image. */
struct ResourceState : ObjectState {
  VkDeviceSize size = 0;
  /** Several only for an image with disjoint planes. */
  std::vector<VkDeviceMemory> boundTo;
};

struct ImageState : ResourceState {
  VkFormat format;
  uint32_t layers;
  /** As the program gave them. The recorder may have added to them. */
  VkImageUsageFlags usage, stencilUsage;
};

/** In the `flags` of a buffer's or image's entry. */
enum ResourceFlag : uint32_t {
  /** The device may write it. */
  kWritable = 1,
  /** Its bytes need not be the same on replay: query results, or a layout of the driver's own. */
  kUnrepeatable = 2,
  /** An image that is not linear. A write to its bytes through anything else ends its contents. */
  kOptimal = 4,
};

}  // namespace carbon::vulkan
