#pragma once

#include <span>

#include "recorder/vulkan/owners.h"

namespace carbon::vulkan {

/** Copies one presentable image with four bytes a pixel to the host, through objects that the trace never sees. */
class ImageReader {
 public:
  ImageReader(const Device& device, uint32_t family) : device_(device), family_(family) {}
  ImageReader(const ImageReader&) = delete;
  ~ImageReader();

  /** Waits for `semaphores` and signals them again. Returns the pixels, which live as long as this does, or null. */
  uint8_t* read(VkQueue queue, std::span<const VkSemaphore> semaphores, VkImage image, VkExtent2D extent);

 private:
  bool makeBuffer(VkDeviceSize size);
  bool recordCopy(VkImage image, VkExtent2D extent);

  const Device& device_;
  const uint32_t family_;
  VkBuffer buffer_ = nullptr;
  VkDeviceMemory memory_ = nullptr;
  VkCommandPool pool_ = nullptr;
  VkCommandBuffer commands_ = nullptr;
  VkFence fence_ = nullptr;
};

}  // namespace carbon::vulkan
