#include "player/vulkan/own-work.h"

namespace carbon::vulkan {

VkImageAspectFlags ImageSlice::aspects() const {
  const VkImageAspectFlags found =
      texelBlock(format, VK_IMAGE_ASPECT_DEPTH_BIT).aspect | texelBlock(format, VK_IMAGE_ASPECT_STENCIL_BIT).aspect;
  return found ? found : VkImageAspectFlags(VK_IMAGE_ASPECT_COLOR_BIT);
}

OwnImage::OwnImage(const Device& device, const VkImageCreateInfo& info)
    : handle(device, device.vk.vkCreateImage, device.vk.vkDestroyImage, info),
      memory(device, device.needsOf(handle), VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT) {
  succeed(device.vk.vkBindImageMemory(device.handle, handle, memory.handle, 0), "binding the player's own image");
}

VkImageCreateInfo plainImage(VkFormat format, VkExtent2D extent, VkImageUsageFlags usage) {
  return {.sType = tagOf<VkImageCreateInfo>,
          .imageType = VK_IMAGE_TYPE_2D,
          .format = format,
          .extent = {extent.width, extent.height, 1},
          .mipLevels = 1,
          .arrayLayers = 1,
          .samples = VK_SAMPLE_COUNT_1_BIT,
          .usage = usage};
}

OwnCommands::OwnCommands(const Device& device, VkQueue queue)
    : device(device),
      queue_(queue),
      pool_(device, device.vk.vkCreateCommandPool, device.vk.vkDestroyCommandPool,
            VkCommandPoolCreateInfo{tagOf<VkCommandPoolCreateInfo>, nullptr, 0, device.familyOf(queue)}) {
  const VkCommandBufferAllocateInfo one{tagOf<VkCommandBufferAllocateInfo>, nullptr, pool_,
                                        VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
  succeed(device.vk.vkAllocateCommandBuffers(device.handle, &one, &commands_), "allocating the player's own commands");
  device.adopt(commands_);
  const auto begin = tagged<VkCommandBufferBeginInfo>();
  succeed(device.vk.vkBeginCommandBuffer(commands_, &begin), "beginning the player's own commands");
}

void OwnCommands::transition(ImageSlice& slice, VkImageLayout layout) const {
  const VkImageMemoryBarrier barrier{.sType = tagOf<VkImageMemoryBarrier>,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                     .oldLayout = slice.layout,
                                     .newLayout = layout,
                                     .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .image = slice.image,
                                     .subresourceRange = {slice.aspects(), slice.mipLevel, 1, slice.arrayLayer, 1}};
  constexpr VkPipelineStageFlags kAll = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  device.vk.vkCmdPipelineBarrier(commands_, kAll, kAll, 0, 0, nullptr, 0, nullptr, 1, &barrier);
  slice.layout = layout;
}

void OwnCommands::copy(const ImageSlice& from, const ImageSlice& to) const {
  if (from.format == to.format && from.extent.width == to.extent.width && from.extent.height == to.extent.height) {
    const VkImageCopy region{
        from.shown(), from.begin(), to.shown(), to.begin(), {to.extent.width, to.extent.height, 1}};
    return device.vk.vkCmdCopyImage(commands_, from.image, from.layout, to.image, to.layout, 1, &region);
  }
  const VkImageBlit region{from.shown(), {from.begin(), from.end()}, to.shown(), {to.begin(), to.end()}};
  device.vk.vkCmdBlitImage(commands_, from.image, from.layout, to.image, to.layout, 1, &region, VK_FILTER_NEAREST);
}

void OwnCommands::run() {
  const VkMemoryBarrier toHost{tagOf<VkMemoryBarrier>, nullptr, VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
  device.vk.vkCmdPipelineBarrier(commands_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                                 &toHost, 0, nullptr, 0, nullptr);
  succeed(device.vk.vkEndCommandBuffer(commands_), "ending the player's own commands");
  const VkSubmitInfo submit{.sType = tagOf<VkSubmitInfo>, .commandBufferCount = 1, .pCommandBuffers = &commands_};
  succeed(device.vk.vkQueueSubmit(queue_, 1, &submit, nullptr), "submitting the player's own commands");
  if (device.drain(queue_, device.session.options.waitLimit)) return;
  pool_.abandon();
  device.session.giveUpWaiting("the frame");
}

}  // namespace carbon::vulkan
