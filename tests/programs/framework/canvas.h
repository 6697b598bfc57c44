#pragma once

#include "image.h"
#include "pipeline.h"

// Loads and stores, and stays in the colour attachment layout.
inline constexpr VkAttachmentDescription kColorAttachment{.format = kFormat,
                                                          .samples = VK_SAMPLE_COUNT_1_BIT,
                                                          .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD,
                                                          .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                                                          .initialLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                                          .finalLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};

// Pass this as Needs::features to use Canvas::beginRendering.
inline constexpr VkPhysicalDeviceDynamicRenderingFeatures kDynamicRenderingFeature{
    S_TYPE(PHYSICAL_DEVICE_DYNAMIC_RENDERING_FEATURES), .dynamicRendering = true};

// One subpass. The attachments are a colour target, then perhaps a depth target.
Owned<VkRenderPass> makeRenderPass(const Gpu& gpu,
                                   std::initializer_list<VkAttachmentDescription> attachments = {kColorAttachment});
Owned<VkFramebuffer> makeFramebuffer(const Gpu& gpu, VkRenderPass pass, std::initializer_list<VkImageView> views);
void beginPass(VkCommandBuffer cmd, VkRenderPass pass, VkFramebuffer framebuffer,
               VkSubpassContents contents = VK_SUBPASS_CONTENTS_INLINE);

// With shaders/cover.vert and shaders/paint.frag bound, does to the target what paint() does.
void drawPatch(VkCommandBuffer cmd, VkPipelineLayout layout, VkRect2D area, uint32_t seed, float depth = 0);

// An image to draw on, which keeps its contents from pass to pass, and the model of what it holds.
struct Canvas {
  explicit Canvas(const Gpu& gpu, uint32_t seed = 1000);

  void begin(VkCommandBuffer cmd, VkSubpassContents contents = VK_SUBPASS_CONTENTS_INLINE);
  void beginRendering(VkCommandBuffer cmd, VkRenderingFlags flags = 0);
  // drawPatch, on the model too. A null pipeline keeps what is bound.
  void draw(VkCommandBuffer cmd, VkPipeline pipeline, VkRect2D area, uint32_t seed);

  Pixels pixels;
  Image image;
  Owned<VkRenderPass> pass;
  Owned<VkFramebuffer> framebuffer;
  Owned<VkPipelineLayout> layout;
};
