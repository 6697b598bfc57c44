#pragma once

#include "gpu.h"
#include "pixels.h"

inline constexpr VkImageSubresourceRange kColorRange{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
inline constexpr VkImageSubresourceLayers kColorLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
inline constexpr VkExtent3D kExtent{kSide, kSide, 1};

// An image that can be copied, sampled and drawn to. Change a copy of this to make another kind.
inline constexpr VkImageCreateInfo kImageInfo{S_TYPE(IMAGE_CREATE_INFO),
                                              .imageType = VK_IMAGE_TYPE_2D,
                                              .format = kFormat,
                                              .extent = kExtent,
                                              .mipLevels = 1,
                                              .arrayLayers = 1,
                                              .samples = VK_SAMPLE_COUNT_1_BIT,
                                              .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                                                       VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT |
                                                       VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};

Owned<VkImageView> makeView(const Gpu& gpu, VkImage image, VkFormat format = kFormat,
                            VkImageSubresourceRange range = kColorRange);
Owned<VkSampler> makeSampler(const Gpu& gpu, VkSamplerAddressMode mode = VK_SAMPLER_ADDRESS_MODE_REPEAT);
VkMemoryRequirements requirementsOf(const Gpu& gpu, VkImage image);

// Also orders all earlier work on the range before all later work.
void transition(VkCommandBuffer cmd, VkImage image, VkImageLayout from, VkImageLayout to,
                VkImageSubresourceRange range = kColorRange);

// An image with memory of its own, and a view of its first level and layer.
struct Image {
  explicit Image(const Gpu& gpu, const VkImageCreateInfo& info = kImageInfo);
  // Filled through a staging buffer that is gone on return, and left ready to sample.
  Image(const Gpu& gpu, Words contents, const VkImageCreateInfo& info = kImageInfo);

  // Moves every subresource. `layout` follows recording, so submit in the order of recording.
  void moveTo(VkCommandBuffer cmd, VkImageLayout next);
  operator VkImage() const { return handle; }

  Owned<VkDeviceMemory> memory;
  Owned<VkImage> handle;
  Owned<VkImageView> view;
  VkImageAspectFlags aspect;
  VkImageLayout layout;
};
