// Passes beyond the plainest, and attachments whose contents outlast a frame.
#include "framework/framework.h"

// One command buffer suspends a pass and the next resumes it, with its draw in a secondary from the set-up.
CASE("dynamic-rendering", "") {
  constexpr VkRenderingFlags kInSecondary = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT;
  Gpu gpu({.features = &kDynamicRenderingFeature});
  Screen screen(gpu);
  Canvas canvas(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, canvas.layout, nullptr).info);
  const Commands first(gpu), second(gpu), secondary(gpu, VK_COMMAND_BUFFER_LEVEL_SECONDARY);
  const VkCommandBufferInheritanceRenderingInfo formats{
      S_TYPE(COMMAND_BUFFER_INHERITANCE_RENDERING_INFO), .flags = VK_RENDERING_RESUMING_BIT, .colorAttachmentCount = 1,
      .pColorAttachmentFormats = &kFormat, .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  secondary.beginSecondary({S_TYPE(COMMAND_BUFFER_INHERITANCE_INFO), .pNext = &formats},
                           VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
  vkCmdBindPipeline(secondary, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
  drawPatch(secondary, canvas.layout, patch(99), 99);
  CHECK(vkEndCommandBuffer(secondary));
  for (uint32_t frame : frames()) {
    canvas.beginRendering(first.begin(), VK_RENDERING_SUSPENDING_BIT);
    canvas.draw(first, pipeline, patch(frame), frame);
    vkCmdEndRendering(first);
    CHECK(vkEndCommandBuffer(first));

    const VkCommandBufferBeginInfo begin{S_TYPE(COMMAND_BUFFER_BEGIN_INFO)};
    CHECK(vkBeginCommandBuffer(second, &begin));
    canvas.beginRendering(second, VK_RENDERING_RESUMING_BIT | kInSecondary);
    vkCmdExecuteCommands(second, 1, secondary.address());
    vkCmdEndRendering(second);
    second.end();
    paint(canvas.pixels, patch(99), 99);

    const VkCommandBuffer both[]{first, second};
    const VkSubmitInfo info{S_TYPE(SUBMIT_INFO), .commandBufferCount = 2, .pCommandBuffers = both};
    CHECK(vkQueueSubmit(gpu.queue, 1, &info, nullptr));
    screen.show(canvas.image, canvas.pixels);
  }
}

// The first subpass draws over one image. The second reads it as an input attachment, and replaces another.
CASE("subpasses", "") {
  constexpr VkImageLayout kColor = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                          kRead = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
  constexpr VkDescriptorType kInput = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
  Gpu gpu;
  Screen screen(gpu);
  VkImageCreateInfo info = kImageInfo;
  info.usage |= VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
  Pixels model = pattern(1);
  Image kept(gpu, model, info), shown(gpu);
  const VkAttachmentDescription2 attachments[]{
      {S_TYPE(ATTACHMENT_DESCRIPTION_2), .format = kFormat, .samples = VK_SAMPLE_COUNT_1_BIT, .initialLayout = kRead,
       .finalLayout = kRead},
      {S_TYPE(ATTACHMENT_DESCRIPTION_2), .format = kFormat, .samples = VK_SAMPLE_COUNT_1_BIT,
       .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE, .finalLayout = kColor}};
  const auto reference = [](uint32_t index, VkImageLayout layout) {
    return VkAttachmentReference2{S_TYPE(ATTACHMENT_REFERENCE_2), .attachment = index, .layout = layout,
                                  .aspectMask = VK_IMAGE_ASPECT_COLOR_BIT};
  };
  const auto drawn = reference(0, kColor), read = reference(0, kRead), replaced = reference(1, kColor);
  const VkSubpassDescription2 subpasses[]{
      {S_TYPE(SUBPASS_DESCRIPTION_2), .colorAttachmentCount = 1, .pColorAttachments = &drawn},
      {S_TYPE(SUBPASS_DESCRIPTION_2), .inputAttachmentCount = 1, .pInputAttachments = &read, .colorAttachmentCount = 1,
       .pColorAttachments = &replaced}};
  const VkSubpassDependency2 dependency{S_TYPE(SUBPASS_DEPENDENCY_2),
                                        .dstSubpass = 1,
                                        .srcStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                        .dstStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                        .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                        .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
  const auto pass =
      gpu.create(vkCreateRenderPass2, vkDestroyRenderPass,
                 {S_TYPE(RENDER_PASS_CREATE_INFO_2), .attachmentCount = 2, .pAttachments = attachments,
                  .subpassCount = 2, .pSubpasses = subpasses, .dependencyCount = 1, .pDependencies = &dependency});
  const auto framebuffer = makeFramebuffer(gpu, pass, {kept.view, shown.view});
  const auto setLayout = makeSetLayout(gpu, {binding(0, kInput)});
  const auto layout = makePipelineLayout(gpu, setLayout);
  const VkDescriptorSet set = makeSet(gpu, setLayout, {{.type = kInput, .image = {nullptr, kept.view, kRead}}});
  const auto painter = makePipeline(gpu, GraphicsState(gpu, layout, pass).info);
  GraphicsState state(gpu, layout, pass, spirv::cover_vert, spirv::input_frag);
  state.info.subpass = 1;
  const auto reader = makePipeline(gpu, state.info);
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = screen.cmd();
    beginPass(cmd, pass, framebuffer);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, painter);
    drawPatch(cmd, layout, patch(frame), frame + 2);
    vkCmdNextSubpass(cmd, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, reader);
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &set, 0, nullptr);
    drawPatch(cmd, layout, kWhole, frame);
    vkCmdEndRenderPass(cmd);
    shown.layout = kColor;
    paint(model, patch(frame), frame + 2);
    screen.show(shown, stirred(model, frame));
  }
}

// A clear on load reaches only the render area, so it does not replace what earlier frames left elsewhere.
CASE("partial-clears", "") {
  Gpu gpu;
  Screen screen(gpu);
  Canvas canvas(gpu);
  VkAttachmentDescription attachment = kColorAttachment;
  attachment.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
  const auto pass = makeRenderPass(gpu, {attachment});
  const auto fill = [&](VkRect2D area, uint32_t pixel) {
    for (uint32_t y = 0; y < area.extent.height; y++)
      store(canvas.pixels, Pixels(area.extent.width, pixel), (area.offset.y + y) * kSide + area.offset.x);
    return VkClearValue{clearColor(pixel)};
  };
  for (uint32_t frame : frames()) {
    const VkClearValue outer = fill(patch(frame), stir(0, frame));
    const VkClearRect corner{{patch(frame).offset, {5, 7}}, 0, 1};
    const VkClearAttachment inner{VK_IMAGE_ASPECT_COLOR_BIT, 0, fill(corner.rect, stir(1, frame))};
    const VkRenderPassBeginInfo begin{
        S_TYPE(RENDER_PASS_BEGIN_INFO), .renderPass = pass,   .framebuffer = canvas.framebuffer,
        .renderArea = patch(frame),     .clearValueCount = 1, .pClearValues = &outer};
    canvas.image.moveTo(screen.cmd(), VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    vkCmdBeginRenderPass(screen.cmd(), &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdClearAttachments(screen.cmd(), 1, &inner, 1, &corner);
    vkCmdEndRenderPass(screen.cmd());
    screen.show(canvas.image, canvas.pixels);
  }
}
