#pragma once

#include <optional>
#include <vector>

#include "vulkan/types.h"

namespace carbon::vulkan {

struct DedicatedAllocation;

/** What the player keeps of a buffer or an image. */
struct Resource {
  /** The bytes that it took in the recording, or 0 if the trace does not say. */
  uint64_t recordedSize = 0;
  /** Where the program bound it. */
  VkDeviceMemory memory = nullptr;
  uint64_t offset = 0;
  /** Where it is instead, if anywhere. */
  DedicatedAllocation* dedicated = nullptr;

  /** For an image: how it was made, without pointers. */
  std::optional<VkImageCreateInfo> image;
  /** The usage that the program gave an image, to which the player may have added. */
  VkImageUsageFlags recordedUsage = 0;

  /** The layouts that the program was told of for a linear image, beside those that it has now. */
  struct Layout {
    VkImageSubresource subresource;
    VkSubresourceLayout recorded, real;
  };
  std::vector<Layout> layouts;

  bool isLinearImage() const { return image && image->tiling == VK_IMAGE_TILING_LINEAR; }
};

}  // namespace carbon::vulkan
