// Copies between images and host memory that need no queue.
#include <span>

#include "core/hash.h"
#include "recorder/vulkan/encoding-rules.h"
#include "recorder/vulkan/memory-tracker.h"
#include "recorder/vulkan/resources.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** Where a region's rows of texel blocks lie in host memory, in bytes. */
struct HostLayout {
  size_t rowSize = 0, rowPitch = 0, rows = 0, slicePitch = 0, slices = 0;

  size_t size() const { return rows && slices ? (slices - 1) * slicePitch + (rows - 1) * rowPitch + rowSize : 0; }
};

uint32_t layerCountOf(const ImageState& image, const VkImageSubresourceLayers& part) {
  return part.layerCount == VK_REMAINING_ARRAY_LAYERS ? image.layers - part.baseArrayLayer : part.layerCount;
}

template <class Region>
HostLayout layoutOf(const ImageState& image, const Region& region) {
  const TexelBlock block = texelBlock(image.format, region.imageSubresource.aspectMask);
  const auto across = [&](size_t texels) { return (texels + block.width - 1) / block.width * block.size; };
  const auto down = [&](size_t texels) { return (texels + block.height - 1) / block.height; };
  const VkExtent3D& extent = region.imageExtent;
  const size_t rowPitch = across(std::max(region.memoryRowLength, extent.width));
  return {across(extent.width), rowPitch, down(extent.height),
          down(std::max(region.memoryImageHeight, extent.height)) * rowPitch,
          size_t(extent.depth) * layerCountOf(image, region.imageSubresource)};
}

template <class Region>
size_t sizeOfRegion(Record& e, const Region& region) {
  const Device& owner = e.device();
  const auto* image = owner.stateOf<ImageState>(Kind::VkImage, e.hostCopy.image);
  if (!image) return 0;
  if (!(e.hostCopy.flags & VK_HOST_IMAGE_COPY_MEMCPY)) return layoutOf(*image, region).size();
  const VkImageSubresourceLayers& part = region.imageSubresource;
  const VkImageSubresource2 which{
      tagOf<VkImageSubresource2>, nullptr, {part.aspectMask, part.mipLevel, part.baseArrayLayer}};
  auto raw = tagged<VkSubresourceHostMemcpySize>();
  VkSubresourceLayout2 layout{tagOf<VkSubresourceLayout2>, &raw};
  owner.vk.vkGetImageSubresourceLayout2(owner.handle, e.hostCopy.image, &which, &layout);
  return raw.size * layerCountOf(*image, part);
}

/** The gaps between rows hold whatever the program left there, so they count as zeros. */
uint64_t hashOf(const HostLayout& layout, const uint8_t* bytes) {
  if (layout.size() == layout.rowSize * layout.rows * layout.slices) return readBackHash(bytes, layout.size());
  std::vector<uint8_t> clean(layout.size());
  for (size_t slice = 0; slice < layout.slices; slice++) {
    for (size_t row = 0; row < layout.rows; row++) {
      const size_t at = slice * layout.slicePitch + row * layout.rowPitch;
      memcpy(&clean[at], bytes + at, layout.rowSize);
    }
  }
  return readBackHash(clean.data(), clean.size());
}

}  // namespace

size_t hostCopySize(Record& e, const VkMemoryToImageCopy& region) { return sizeOfRegion(e, region); }
size_t hostCopySize(Record& e, const VkImageToMemoryCopy& region) { return sizeOfRegion(e, region); }

void before::vkCopyMemoryToImage(Device& owner, VkDevice, const VkCopyMemoryToImageInfo*) { owner.memory->push(); }
void before::vkCopyImageToMemory(Device& owner, VkDevice, const VkCopyImageToMemoryInfo*) { owner.memory->push(); }
void before::vkCopyImageToImage(Device& owner, VkDevice, const VkCopyImageToImageInfo*) { owner.memory->push(); }

void after::vkCopyMemoryToImage(Device& owner, VkDevice, const VkCopyMemoryToImageInfo*, VkResult) {
  owner.memory->pullAfterHostCopy();
}

void after::vkCopyImageToImage(Device& owner, VkDevice, const VkCopyImageToImageInfo*, VkResult) {
  owner.memory->pullAfterHostCopy();
}

void after::vkCopyImageToMemory(Device& owner, VkDevice device, const VkCopyImageToMemoryInfo* info, VkResult result) {
  const auto* image = owner.stateOf<ImageState>(Kind::VkImage, info->srcImage);
  if (result != VK_SUCCESS || !image || info->flags & VK_HOST_IMAGE_COPY_MEMCPY) return;
  for (uint32_t at = 0; at < info->regionCount; at++) {
    const VkImageToMemoryCopy& region = info->pRegions[at];
    record::carbonReadHostCopy(owner, device, at,
                               hashOf(layoutOf(*image, region), static_cast<const uint8_t*>(region.pHostPointer)));
  }
}

}  // namespace carbon::vulkan
