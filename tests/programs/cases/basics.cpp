// The plainest programs: try these first.
#include "framework/framework.h"

CASE("clear", "") {
  Gpu gpu;
  Screen screen(gpu);
  for (uint32_t frame : frames()) {
    const VkImage target = screen.images[screen.target()];
    const VkClearColorValue color = clearColor(stir(0, frame));
    transition(screen.cmd(), target, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdClearColorImage(screen.cmd(), target, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, &color, 1, &kColorRange);
    screen.present(VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, Pixels(kWords, stir(0, frame)));
  }
}

// Draws straight to the swapchain's images, and lets the render pass change their layout.
CASE("draw", "") {
  Gpu gpu;
  Screen screen(gpu);
  VkAttachmentDescription attachment = kColorAttachment;
  attachment.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
  attachment.initialLayout = VK_IMAGE_LAYOUT_UNDEFINED;
  attachment.finalLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
  const auto pass = makeRenderPass(gpu, {attachment});
  const auto layout = makePipelineLayout(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, layout, pass).info);
  std::vector<Owned<VkImageView>> views;
  std::vector<Owned<VkFramebuffer>> framebuffers;
  for (VkImage image : screen.images) {
    views.push_back(makeView(gpu, image));
    framebuffers.push_back(makeFramebuffer(gpu, pass, {views.back()}));
  }
  for (uint32_t frame : frames()) {
    const VkClearValue background{clearColor(stir(1, frame))};
    const VkRenderPassBeginInfo begin{
        S_TYPE(RENDER_PASS_BEGIN_INFO), .renderPass = pass,   .framebuffer = framebuffers[screen.target()],
        .renderArea = kWhole,           .clearValueCount = 1, .pClearValues = &background};
    const VkCommandBuffer cmd = screen.cmd();
    vkCmdBeginRenderPass(cmd, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    drawPatch(cmd, layout, patch(frame), frame);
    vkCmdEndRenderPass(cmd);
    Pixels expected(kWords, stir(1, frame));
    paint(expected, patch(frame), frame);
    screen.present(VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, expected);
  }
}

// Each frame draws over what the earlier ones left.
CASE("draw-over", "") {
  Gpu gpu;
  Screen screen(gpu);
  Canvas canvas(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, canvas.layout, canvas.pass).info);
  for (uint32_t frame : frames()) {
    canvas.begin(screen.cmd());
    canvas.draw(screen.cmd(), pipeline, patch(frame), frame);
    vkCmdEndRenderPass(screen.cmd());
    screen.show(canvas.image, canvas.pixels);
  }
}

CASE("compute", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu);
  const Buffer source(gpu, pattern(1)), result(gpu);
  const VkDescriptorSet set = kernel.set({storage(result), storage(source)});
  for (uint32_t frame : frames()) {
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, stirred(pattern(1), frame));
  }
}

CASE("texture", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel = sampleKernel(gpu);
  const Image image(gpu, pattern(1));
  const auto sampler = makeSampler(gpu, VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT);
  const Buffer result(gpu);
  const VkDescriptorSet set = kernel.set({storage(result), texture(image.view, sampler)});
  for (uint32_t frame : frames()) {
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, sampled(pattern(1), VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT, frame));
  }
}

// Presents nothing: each round's result is read through a mapping.
CASE("compute-without-window", "no-window") {
  Gpu gpu({.window = false});
  const Kernel kernel(gpu);
  Pixels model = pattern(1);
  const Buffer data(gpu, model);
  const VkDescriptorSet set = kernel.set({storage(data), storage(data)});
  for (uint32_t round : frames()) {
    data.words[round % kWords] = model[round % kWords] = round;
    runNow(gpu, [&](VkCommandBuffer cmd) { kernel.dispatch(cmd, set, round); });
    model = stirred(model, round);
    expect(std::ranges::equal(data.words, model), "the mapping does not hold what the device computed");
  }
}
