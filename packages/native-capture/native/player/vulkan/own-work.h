// What the player needs to run commands of its own.
#pragma once

#include "player/vulkan/device.h"

namespace carbon::vulkan {

/** One level and layer of an image, in the layout that it has between commands. */
struct ImageSlice {
  VkImage image;
  VkImageLayout layout;
  VkFormat format;
  VkExtent2D extent;
  uint32_t mipLevel = 0;
  uint32_t arrayLayer = 0;
  /** The slice of a 3D image. */
  uint32_t z = 0;

  /** All aspects of its format. */
  VkImageAspectFlags aspects() const;
  /** The one aspect that a picture shows. */
  VkImageSubresourceLayers shown() const { return {aspects() & -aspects(), mipLevel, arrayLayer, 1}; }
  VkOffset3D begin() const { return {0, 0, int32_t(z)}; }
  VkOffset3D end() const { return {int32_t(extent.width), int32_t(extent.height), int32_t(z + 1)}; }
};

/** An image with memory of its own. */
struct OwnImage {
  OwnImage(const Device& device, const VkImageCreateInfo& info);

  Owned<VkImage> handle;
  MemoryBlock memory;
};

/** A 2D image with one level, one sample and optimal tiling. */
VkImageCreateInfo plainImage(VkFormat format, VkExtent2D extent, VkImageUsageFlags usage);

/** A command buffer that is recorded, run and waited for once. */
class OwnCommands {
 public:
  OwnCommands(const Device& device, VkQueue queue);

  operator VkCommandBuffer() const { return commands_; }

  /** Changes the layout of `slice`, after all earlier work and before all later work. */
  void transition(ImageSlice& slice, VkImageLayout layout) const;
  /** From TRANSFER_SRC to TRANSFER_DST. It converts and scales only if it must. */
  void copy(const ImageSlice& from, const ImageSlice& to) const;
  void run();

  const Device& device;

 private:
  VkQueue queue_;
  Owned<VkCommandPool> pool_;
  VkCommandBuffer commands_ = nullptr;
};

}  // namespace carbon::vulkan
