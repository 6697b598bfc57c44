#pragma once

#include "framework/framework.h"

// A buffer that the device stirs in every frame, so that whatever is made from it has all the past for its history,
// and a picture into which a case stirs what it wants to show.
struct Simulation {
  explicit Simulation(Needs needs = {}) : gpu(std::move(needs)) { screen.alwaysWatch = true; }

  // Returns the frame's command buffer.
  VkCommandBuffer step(uint32_t frame) {
    kernel.dispatch(screen.cmd(), stirring, frame);
    fillWords(screen.cmd(), picture, frame);
    return screen.cmd();
  }
  // Stirs `tray` into the picture.
  void gather() { join.dispatch(screen.cmd(), gathering, 0); }
  void gather(VkBuffer buffer, size_t firstWord = 0) {
    copyWords(screen.cmd(), buffer, tray, kWords, firstWord);
    gather();
  }
  // The image must be in the general layout.
  void gather(VkImage image, VkImageSubresourceLayers part = kColorLayer, VkOffset3D at = {},
              VkExtent3D extent = kExtent) {
    const VkBufferImageCopy region{.imageSubresource = part, .imageOffset = at, .imageExtent = extent};
    vkCmdCopyImageToBuffer(screen.cmd(), image, VK_IMAGE_LAYOUT_GENERAL, tray, 1, &region);
    barrier(screen.cmd());
    gather();
  }
  // Copies the state to an area of an image that is in the general layout.
  void paint(VkImage image, VkRect2D area, VkImageSubresourceLayers part = kColorLayer) {
    const VkBufferImageCopy region{.imageSubresource = part,
                                   .imageOffset = {area.offset.x, area.offset.y, 0},
                                   .imageExtent = {area.extent.width, area.extent.height, 1}};
    vkCmdCopyBufferToImage(screen.cmd(), state, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    barrier(screen.cmd());
  }
  void show() { screen.show(picture, {}); }

  Gpu gpu;
  Screen screen{gpu};
  Kernel kernel{gpu}, join = joinKernel(gpu);
  Buffer state{gpu, pattern(1)}, tray{gpu, pattern(2)}, picture{gpu};
  VkDescriptorSet stirring = kernel.set({storage(state), storage(state)});
  VkDescriptorSet gathering = join.set({storage(picture), storage(picture), storage(tray)});
};
