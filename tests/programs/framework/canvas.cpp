#include "canvas.h"

Owned<VkRenderPass> makeRenderPass(const Gpu& gpu, std::initializer_list<VkAttachmentDescription> attachments) {
  const VkAttachmentReference color{0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
  const VkAttachmentReference depth{1, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL};
  const VkSubpassDescription subpass{.colorAttachmentCount = attachments.size() > 0 ? 1u : 0u,
                                     .pColorAttachments = &color,
                                     .pDepthStencilAttachment = attachments.size() > 1 ? &depth : nullptr};
  return gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                    {S_TYPE(RENDER_PASS_CREATE_INFO), .attachmentCount = uint32_t(attachments.size()),
                     .pAttachments = attachments.begin(), .subpassCount = 1, .pSubpasses = &subpass});
}

Owned<VkFramebuffer> makeFramebuffer(const Gpu& gpu, VkRenderPass pass, std::initializer_list<VkImageView> views) {
  return gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                    {S_TYPE(FRAMEBUFFER_CREATE_INFO), .renderPass = pass, .attachmentCount = uint32_t(views.size()),
                     .pAttachments = views.begin(), .width = kSide, .height = kSide, .layers = 1});
}

void beginPass(VkCommandBuffer cmd, VkRenderPass pass, VkFramebuffer framebuffer, VkSubpassContents contents) {
  const VkRenderPassBeginInfo info{S_TYPE(RENDER_PASS_BEGIN_INFO), .renderPass = pass, .framebuffer = framebuffer,
                                   .renderArea = kWhole};
  vkCmdBeginRenderPass(cmd, &info, contents);
}

void drawPatch(VkCommandBuffer cmd, VkPipelineLayout layout, VkRect2D area, uint32_t seed, float depth) {
  const struct {
    uint32_t seed;
    float depth;
  } constants{seed, depth};
  push(cmd, layout, constants);
  vkCmdSetScissor(cmd, 0, 1, &area);
  vkCmdDraw(cmd, 3, 1, 0, 0);
}

Canvas::Canvas(const Gpu& gpu, uint32_t seed)
    : pixels(pattern(seed)),
      image(gpu, pixels),
      pass(makeRenderPass(gpu)),
      framebuffer(makeFramebuffer(gpu, pass, {image.view})),
      layout(makePipelineLayout(gpu)) {}

void Canvas::begin(VkCommandBuffer cmd, VkSubpassContents contents) {
  image.moveTo(cmd, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
  beginPass(cmd, pass, framebuffer, contents);
}

void Canvas::beginRendering(VkCommandBuffer cmd, VkRenderingFlags flags) {
  // No barrier may come between a suspended pass and its resumption.
  if (!(flags & VK_RENDERING_RESUMING_BIT)) image.moveTo(cmd, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
  const VkRenderingAttachmentInfo color{S_TYPE(RENDERING_ATTACHMENT_INFO), .imageView = image.view,
                                        .imageLayout = image.layout};
  const VkRenderingInfo info{S_TYPE(RENDERING_INFO),    .flags = flags,
                             .renderArea = kWhole,      .layerCount = 1,
                             .colorAttachmentCount = 1, .pColorAttachments = &color};
  vkCmdBeginRendering(cmd, &info);
}

void Canvas::draw(VkCommandBuffer cmd, VkPipeline pipeline, VkRect2D area, uint32_t seed) {
  if (pipeline) vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
  drawPatch(cmd, layout, area, seed);
  paint(pixels, area, seed);
}
