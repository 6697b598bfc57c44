#include "image.h"

#include "buffer.h"
#include "commands.h"

namespace {

VkImageAspectFlags aspectOf(VkFormat format) {
  if (format == VK_FORMAT_D32_SFLOAT) return VK_IMAGE_ASPECT_DEPTH_BIT;
  if (format == VK_FORMAT_D32_SFLOAT_S8_UINT) return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
  return VK_IMAGE_ASPECT_COLOR_BIT;
}

}  // namespace

Owned<VkImageView> makeView(const Gpu& gpu, VkImage image, VkFormat format, VkImageSubresourceRange range) {
  return gpu.create(vkCreateImageView, vkDestroyImageView,
                    {S_TYPE(IMAGE_VIEW_CREATE_INFO), .image = image, .viewType = VK_IMAGE_VIEW_TYPE_2D,
                     .format = format, .subresourceRange = range});
}

Owned<VkSampler> makeSampler(const Gpu& gpu, VkSamplerAddressMode mode) {
  return gpu.create(vkCreateSampler, vkDestroySampler, {S_TYPE(SAMPLER_CREATE_INFO), .addressModeU = mode});
}

VkMemoryRequirements requirementsOf(const Gpu& gpu, VkImage image) {
  VkMemoryRequirements requirements;
  vkGetImageMemoryRequirements(gpu, image, &requirements);
  return requirements;
}

void transition(VkCommandBuffer cmd, VkImage image, VkImageLayout from, VkImageLayout to,
                VkImageSubresourceRange range) {
  const VkImageMemoryBarrier change{S_TYPE(IMAGE_MEMORY_BARRIER),
                                    .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                    .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                    .oldLayout = from,
                                    .newLayout = to,
                                    .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .image = image,
                                    .subresourceRange = range};
  vkCmdPipelineBarrier(cmd, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr, 0,
                       nullptr, 1, &change);
}

Image::Image(const Gpu& gpu, const VkImageCreateInfo& info)
    : handle(gpu.create(vkCreateImage, vkDestroyImage, info)),
      aspect(aspectOf(info.format)),
      layout(info.initialLayout) {
  memory = allocate(gpu, requirementsOf(gpu, handle));
  CHECK(vkBindImageMemory(gpu, handle, memory, 0));
  view = makeView(gpu, handle, info.format, {aspect, 0, 1, 0, 1});
}

Image::Image(const Gpu& gpu, Words contents, const VkImageCreateInfo& info) : Image(gpu, info) {
  const Buffer staging(gpu, contents);
  runNow(gpu, [&](VkCommandBuffer cmd) {
    moveTo(cmd, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    const VkBufferImageCopy region{.imageSubresource = kColorLayer, .imageExtent = info.extent};
    vkCmdCopyBufferToImage(cmd, staging, handle, layout, 1, &region);
    moveTo(cmd, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
  });
}

void Image::moveTo(VkCommandBuffer cmd, VkImageLayout next) {
  transition(cmd, handle, layout, next, {aspect, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS});
  layout = next;
}
