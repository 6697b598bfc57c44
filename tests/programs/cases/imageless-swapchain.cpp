// An imageless framebuffer states the exact usage and flags of its images, which here are a swapchain's.
#include "framework/framework.h"

CASE("imageless-swapchain", "") {
  const VkPhysicalDeviceImagelessFramebufferFeatures feature{S_TYPE(PHYSICAL_DEVICE_IMAGELESS_FRAMEBUFFER_FEATURES),
                                                             .imagelessFramebuffer = true};
  const Gpu gpu({.features = &feature});
  Screen screen(gpu, [](VkSwapchainCreateInfoKHR& info) { info.imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT; });
  const Canvas canvas(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, canvas.layout, canvas.pass).info);
  const VkFramebufferAttachmentImageInfo image{S_TYPE(FRAMEBUFFER_ATTACHMENT_IMAGE_INFO),
                                               .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                                               .width = kSide,
                                               .height = kSide,
                                               .layerCount = 1,
                                               .viewFormatCount = 1,
                                               .pViewFormats = &kFormat};
  const VkFramebufferAttachmentsCreateInfo images{S_TYPE(FRAMEBUFFER_ATTACHMENTS_CREATE_INFO),
                                                  .attachmentImageInfoCount = 1, .pAttachmentImageInfos = &image};
  const auto framebuffer =
      gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                 {S_TYPE(FRAMEBUFFER_CREATE_INFO), .pNext = &images, .flags = VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT,
                  .renderPass = canvas.pass, .attachmentCount = 1, .width = kSide, .height = kSide, .layers = 1});
  std::vector<Owned<VkImageView>> views;
  for (const VkImage each : screen.images) views.push_back(makeView(gpu, each));
  for (uint32_t frame : frames()) {
    const uint32_t target = screen.target();
    const VkCommandBuffer cmd = screen.cmd();
    transition(cmd, screen.images[target], VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    const VkRenderPassAttachmentBeginInfo attached{S_TYPE(RENDER_PASS_ATTACHMENT_BEGIN_INFO), .attachmentCount = 1,
                                                   .pAttachments = views[target].address()};
    const VkRenderPassBeginInfo begin{S_TYPE(RENDER_PASS_BEGIN_INFO), .pNext = &attached, .renderPass = canvas.pass,
                                      .framebuffer = framebuffer, .renderArea = kWhole};
    vkCmdBeginRenderPass(cmd, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    drawPatch(cmd, canvas.layout, kWhole, frame);
    vkCmdEndRenderPass(cmd);
    screen.present(VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, pattern(frame));
  }
}
