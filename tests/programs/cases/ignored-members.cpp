// Members that the specification says are ignored, filled with values that fault when followed.
#include "framework/framework.h"

CASE("ignored-inheritance", "") {
  Tally tally;
  const Commands primary(tally.gpu);
  for (uint32_t frame : frames()) {
    const VkCommandBufferBeginInfo begin{S_TYPE(COMMAND_BUFFER_BEGIN_INFO), .pInheritanceInfo = kGarbage};
    CHECK(vkBeginCommandBuffer(primary, &begin));
    barrier(primary);
    tally.record(primary, frame);
    primary.end();
    submit(tally.gpu, {primary});
    tally.ran(frame);
    tally.show();
  }
}

// A secondary that continues no render pass ignores the one that it names.
CASE("ignored-inherited-pass", "") {
  Tally tally;
  const Commands secondary(tally.gpu, VK_COMMAND_BUFFER_LEVEL_SECONDARY);
  tally.record(secondary.beginSecondary({S_TYPE(COMMAND_BUFFER_INHERITANCE_INFO), .renderPass = kGarbage,
                                         .subpass = 666, .framebuffer = kGarbage}),
               3);
  CHECK(vkEndCommandBuffer(secondary));
  for ([[maybe_unused]] uint32_t frame : frames()) {
    vkCmdExecuteCommands(tally.screen.cmd(), 1, secondary.address());
    tally.ran(3);
    tally.show();
  }
}

CASE("ignored-queue-families", "") {
  constexpr auto spoil = [](auto& info) {
    info.queueFamilyIndexCount = 666;
    info.pQueueFamilyIndices = kGarbage;
  };
  Gpu gpu;
  Screen screen(gpu, spoil);
  VkImageCreateInfo imageInfo = kImageInfo;
  VkBufferCreateInfo bufferInfo{S_TYPE(BUFFER_CREATE_INFO), .size = kBytes, .usage = kBufferUsage};
  spoil(imageInfo);
  spoil(bufferInfo);
  const Image image(gpu, pattern(1), imageInfo);
  const auto result = gpu.create(vkCreateBuffer, vkDestroyBuffer, bufferInfo);
  const auto memory = allocate(gpu, requirementsOf(gpu, result));
  CHECK(vkBindBufferMemory(gpu, result, memory, 0));
  const auto sampler = makeSampler(gpu);
  const Kernel kernel = sampleKernel(gpu);
  const VkDescriptorSet set = kernel.set({storage(result), texture(image.view, sampler)});
  for (uint32_t frame : frames()) {
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, sampled(pattern(1), VK_SAMPLER_ADDRESS_MODE_REPEAT, frame));
  }
}

// A write's arrays for other types, an image's sampler, a sampler's image, and immutable samplers of non-samplers.
CASE("ignored-descriptor-members", "") {
  constexpr VkDescriptorType kImage = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, kSampler = VK_DESCRIPTOR_TYPE_SAMPLER;
  constexpr VkSamplerAddressMode kModes[]{VK_SAMPLER_ADDRESS_MODE_REPEAT, VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT};
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(
      gpu, spirv::sample_separate_comp,
      makeSetLayout(gpu, {binding(0, kStorage, 1, kGarbage), binding(1, kImage, 1, kGarbage), binding(2, kSampler)}));
  const Image image(gpu, pattern(1));
  const Owned<VkSampler> samplers[]{makeSampler(gpu, kModes[0]), makeSampler(gpu, kModes[1])};
  const Buffer result(gpu);
  const VkDescriptorSet set = kernel.set({});
  for (uint32_t frame : frames()) {
    const Descriptor all[]{storage(result),
                           {.type = kImage, .image = {kGarbage, image.view, image.layout}},
                           {.type = kSampler, .image = {samplers[frame / 2 % 2], kGarbage, VkImageLayout(666)}}};
    VkWriteDescriptorSet writes[]{all[0].write(set, 0), all[1].write(set, 1), all[2].write(set, 2)};
    for (VkWriteDescriptorSet& write : writes) {
      if (!write.pImageInfo) write.pImageInfo = kGarbage;
      if (!write.pBufferInfo) write.pBufferInfo = kGarbage;
      write.pTexelBufferView = kGarbage;
    }
    if (frame % 2 == 0) vkUpdateDescriptorSets(gpu, 3, writes, 0, nullptr);
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, sampled(pattern(1), kModes[frame / 2 % 2], frame));
  }
}

// The sampler of a descriptor whose binding has an immutable one, in a write and in a template's data.
CASE("ignored-immutable-sampler", "") {
  Gpu gpu;
  Screen screen(gpu);
  const auto fixed = makeSampler(gpu, VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT);
  const Kernel kernel = sampleKernel(gpu, fixed.address());
  const Image images[]{{gpu, pattern(0)}, {gpu, pattern(1)}};
  const Buffer result(gpu);
  const VkDescriptorUpdateTemplateEntry entry{1, 0, 1, kTexture};
  const auto update = gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                                 {S_TYPE(DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO), .descriptorUpdateEntryCount = 1,
                                  .pDescriptorUpdateEntries = &entry, .descriptorSetLayout = kernel.setLayout});
  const VkDescriptorSet set = kernel.set({storage(result)});
  for (uint32_t frame : frames()) {
    const Descriptor spoiled = texture(images[frame / 2 % 2].view, kGarbage);
    if (frame % 4 == 0) writeSet(gpu, set, {spoiled}, 1);
    if (frame % 4 == 2) vkUpdateDescriptorSetWithTemplate(gpu, set, update, &spoiled.image);
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, sampled(pattern(frame / 2 % 2), VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT, frame));
  }
}

// A template for sets ignores its pipeline layout, and one for pushes ignores its set layout.
CASE("ignored-template-layouts", "") {
  Tally tally({.extensions = {"VK_KHR_push_descriptor"}});
  const Gpu& gpu = tally.gpu;
  const Kernel pushed(gpu, spirv::stir_comp,
                      makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage)},
                                    VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT));
  const VkDescriptorUpdateTemplateEntry entries[]{{0, 0, 1, kStorage}, {1, 0, 1, kStorage}};
  VkDescriptorUpdateTemplateCreateInfo info{S_TYPE(DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO),
                                            .descriptorUpdateEntryCount = 2,
                                            .pDescriptorUpdateEntries = entries,
                                            .descriptorSetLayout = tally.kernel.setLayout,
                                            .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
                                            .pipelineLayout = kGarbage};
  const auto forSets = gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate, info);
  info.templateType = VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS;
  info.descriptorSetLayout = kGarbage;
  info.pipelineLayout = pushed.layout;
  const auto forPushes = gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate, info);
  const VkDescriptorBufferInfo data = storage(tally.data).buffer;
  tally.set = tally.kernel.set({});
  vkUpdateDescriptorSetWithTemplate(gpu, tally.set, forSets, &data);
  for (uint32_t frame : frames()) {
    tally.step(frame);
    PROC(gpu, vkCmdPushDescriptorSetWithTemplateKHR)(tally.screen.cmd(), forPushes, pushed.layout, 0, &data);
    pushed.dispatch(tally.screen.cmd(), nullptr, 8);
    tally.ran(8);
    tally.show();
  }
}

// An array with a count of zero is never read.
CASE("ignored-empty-arrays", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const auto empty = gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                {S_TYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .pBindings = kGarbage});
  const auto layout =
      gpu.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                 {S_TYPE(PIPELINE_LAYOUT_CREATE_INFO), .pSetLayouts = kGarbage, .pPushConstantRanges = kGarbage});
  const auto cache = gpu.create(vkCreatePipelineCache, vkDestroyPipelineCache,
                                {S_TYPE(PIPELINE_CACHE_CREATE_INFO), .pInitialData = kGarbage});
  const Commands work(gpu);
  for (uint32_t frame : frames()) {
    vkUpdateDescriptorSets(gpu, 0, kGarbage, 0, kGarbage);
    vkCmdPipelineBarrier(work.begin(), VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                         kGarbage, 0, kGarbage, 0, kGarbage);
    vkCmdBindDescriptorSets(work, VK_PIPELINE_BIND_POINT_COMPUTE, tally.kernel.layout, 0, 1, &tally.set, 0, kGarbage);
    tally.kernel.dispatch(work, nullptr, frame);
    work.end();
    const VkSubmitInfo info{S_TYPE(SUBMIT_INFO),     .pWaitSemaphores = kGarbage,       .pWaitDstStageMask = kGarbage,
                            .commandBufferCount = 1, .pCommandBuffers = work.address(), .pSignalSemaphores = kGarbage};
    CHECK(vkQueueSubmit(gpu.queue, 0, kGarbage, nullptr));
    CHECK(vkQueueSubmit(gpu.queue, 1, &info, nullptr));
    tally.ran(frame);
    tally.show();
  }
}

// An imageless framebuffer ignores its attachments. The views come with each pass.
CASE("ignored-framebuffer-attachments", "") {
  const VkPhysicalDeviceImagelessFramebufferFeatures feature{S_TYPE(PHYSICAL_DEVICE_IMAGELESS_FRAMEBUFFER_FEATURES),
                                                             .imagelessFramebuffer = true};
  Gpu gpu({.features = &feature});
  Screen screen(gpu);
  Canvas canvases[]{Canvas(gpu, 1), Canvas(gpu, 2)};
  const VkRenderPass pass = canvases[0].pass;
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, canvases[0].layout, pass).info);
  const VkFramebufferAttachmentImageInfo kind{S_TYPE(FRAMEBUFFER_ATTACHMENT_IMAGE_INFO),
                                              .usage = kImageInfo.usage,
                                              .width = kSide,
                                              .height = kSide,
                                              .layerCount = 1,
                                              .viewFormatCount = 1,
                                              .pViewFormats = &kFormat};
  const VkFramebufferAttachmentsCreateInfo kinds{S_TYPE(FRAMEBUFFER_ATTACHMENTS_CREATE_INFO),
                                                 .attachmentImageInfoCount = 1, .pAttachmentImageInfos = &kind};
  const auto framebuffer =
      gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                 {S_TYPE(FRAMEBUFFER_CREATE_INFO), .pNext = &kinds, .flags = VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT,
                  .renderPass = pass, .attachmentCount = 1, .pAttachments = kGarbage, .width = kSide, .height = kSide,
                  .layers = 1});
  for (uint32_t frame : frames()) {
    Canvas& canvas = canvases[frame % 2];
    const VkRenderPassAttachmentBeginInfo views{S_TYPE(RENDER_PASS_ATTACHMENT_BEGIN_INFO), .attachmentCount = 1,
                                                .pAttachments = canvas.image.view.address()};
    const VkRenderPassBeginInfo begin{S_TYPE(RENDER_PASS_BEGIN_INFO), .pNext = &views, .renderPass = pass,
                                      .framebuffer = framebuffer, .renderArea = kWhole};
    canvas.image.moveTo(screen.cmd(), VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    vkCmdBeginRenderPass(screen.cmd(), &begin, VK_SUBPASS_CONTENTS_INLINE);
    canvas.draw(screen.cmd(), pipeline, patch(frame), frame);
    vkCmdEndRenderPass(screen.cmd());
    screen.show(canvas.image, canvas.pixels);
  }
}

// With no resolve mode an attachment ignores its resolve view, and with no view it ignores everything else.
CASE("ignored-resolve-view", "no-validation") {
  Gpu gpu({.features = &kDynamicRenderingFeature});
  Screen screen(gpu);
  Canvas canvas(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, canvas.layout, nullptr).info);
  for (uint32_t frame : frames()) {
    canvas.image.moveTo(screen.cmd(), VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    const VkRenderingAttachmentInfo color{S_TYPE(RENDERING_ATTACHMENT_INFO), .imageView = canvas.image.view,
                                          .imageLayout = canvas.image.layout, .resolveImageView = kGarbage};
    const VkRenderingAttachmentInfo depth{S_TYPE(RENDERING_ATTACHMENT_INFO), .resolveImageView = kGarbage};
    const VkRenderingInfo info{S_TYPE(RENDERING_INFO),    .renderArea = kWhole,        .layerCount = 1,
                               .colorAttachmentCount = 1, .pColorAttachments = &color, .pDepthAttachment = &depth};
    vkCmdBeginRendering(screen.cmd(), &info);
    canvas.draw(screen.cmd(), pipeline, patch(frame), frame);
    vkCmdEndRendering(screen.cmd());
    screen.show(canvas.image, canvas.pixels);
  }
}
