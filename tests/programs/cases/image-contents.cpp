// Image contents that are hard to save and restore, made in earlier frames than those that show them.
#include "framework/framework.h"

// Each frame changes one sample of every pixel. Even frames show all four samples, and odd ones resolve a second image
// that the frame before drew. There are no patches, as lavapipe lets samples leak past a scissor.
CASE("contents-multisampled", "") {
  constexpr VkImageLayout kColor = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
  Gpu gpu;
  Screen screen(gpu);
  VkImageCreateInfo info = kImageInfo;
  VkAttachmentDescription attachment = kColorAttachment;
  info.samples = attachment.samples = VK_SAMPLE_COUNT_4_BIT;
  Image varied(gpu, info), uniform(gpu, info), resolved(gpu);
  const auto pass = makeRenderPass(gpu, {attachment});
  const auto variedTarget = makeFramebuffer(gpu, pass, {varied.view}),
             uniformTarget = makeFramebuffer(gpu, pass, {uniform.view});
  const auto layout = makePipelineLayout(gpu);
  GraphicsState state(gpu, layout, pass);
  state.multisample.rasterizationSamples = info.samples;
  const auto allSamples = makePipeline(gpu, state.info);
  std::vector<Owned<VkPipeline>> oneSample;
  for (const VkSampleMask mask : {1, 2, 4, 8}) {
    state.multisample.pSampleMask = &mask;
    oneSample.push_back(makePipeline(gpu, state.info));
  }
  const auto draw = [&](VkCommandBuffer cmd, Image& image, VkPipeline pipeline, uint32_t seed) {
    image.moveTo(cmd, kColor);
    beginPass(cmd, pass, &image == &varied ? variedTarget : uniformTarget);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    drawPatch(cmd, layout, kWhole, seed);
    vkCmdEndRenderPass(cmd);
  };
  runNow(gpu, [&](VkCommandBuffer cmd) { draw(cmd, varied, allSamples, 100); });
  std::vector<Pixels> samples(4, pattern(100));
  const Kernel kernel(gpu, spirv::samples_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kTexture)}));
  const auto sampler = makeSampler(gpu);
  const Buffer result(gpu);
  const VkDescriptorSet set = kernel.set({storage(result), texture(varied.view, sampler)});
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = screen.cmd();
    draw(cmd, varied, oneSample[frame % 4], frame);
    samples[frame % 4] = pattern(frame);
    if (frame % 2 == 0) {
      draw(cmd, uniform, allSamples, frame);
      varied.moveTo(cmd, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
      kernel.dispatch(cmd, set, frame);
      Pixels expected = samples[0];
      for (uint32_t sample = 1; sample < 4; sample++) expected = joined(expected, samples[sample], frame);
      screen.show(result, expected);
    } else {
      uniform.moveTo(cmd, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
      resolved.moveTo(cmd, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
      const VkImageResolve region{kColorLayer, {}, kColorLayer, {}, kExtent};
      vkCmdResolveImage(cmd, uniform, uniform.layout, resolved, resolved.layout, 1, &region);
      screen.show(resolved, pattern(frame - 1));
    }
  }
}

// The colour target is repainted in every frame, so only depth and stencil carry the past.
CASE("contents-depth-stencil", "") {
  constexpr VkImageLayout kAttached = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
  Gpu gpu;
  Screen screen(gpu);
  Canvas canvas(gpu);
  VkImageCreateInfo info = kImageInfo;
  info.format = VK_FORMAT_D32_SFLOAT_S8_UINT;
  info.usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  Image depth(gpu, info);
  runNow(gpu, [&](VkCommandBuffer cmd) {
    const VkClearDepthStencilValue initial{1, 0};
    const VkImageSubresourceRange range{depth.aspect, 0, 1, 0, 1};
    depth.moveTo(cmd, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdClearDepthStencilImage(cmd, depth, depth.layout, &initial, 1, &range);
    depth.moveTo(cmd, kAttached);
  });
  const auto pass = makeRenderPass(gpu, {kColorAttachment,
                                         {.format = info.format,
                                          .samples = VK_SAMPLE_COUNT_1_BIT,
                                          .initialLayout = kAttached,
                                          .finalLayout = kAttached}});
  const auto framebuffer = makeFramebuffer(gpu, pass, {canvas.image.view, depth.view});
  const auto withTests = [&](VkCompareOp depthTest, VkCompareOp stencilTest, bool writes) {
    GraphicsState state(gpu, canvas.layout, pass);
    const VkStencilOp change = writes ? VK_STENCIL_OP_INVERT : VK_STENCIL_OP_KEEP;
    const VkStencilOpState stencil{VK_STENCIL_OP_KEEP, change, change, stencilTest, 255, 255, 255};
    state.depth = {state.depth.sType, nullptr, 0, true, writes, depthTest, false, true, stencil, stencil};
    return makePipeline(gpu, state.info);
  };
  const auto plain = withTests(VK_COMPARE_OP_ALWAYS, VK_COMPARE_OP_ALWAYS, false),
             marks = withTests(VK_COMPARE_OP_LESS, VK_COMPARE_OP_ALWAYS, true);
  const auto whereFar = withTests(VK_COMPARE_OP_LESS, VK_COMPARE_OP_ALWAYS, false),
             whereOdd = withTests(VK_COMPARE_OP_ALWAYS, VK_COMPARE_OP_EQUAL, false);
  std::vector<float> depths(kWords, 1);
  std::vector<bool> odd(kWords);
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = screen.cmd();
    const auto draw = [&](VkPipeline pipeline, VkRect2D area, uint32_t seed, float z) {
      vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
      drawPatch(cmd, canvas.layout, area, seed, z);
    };
    const float z = frame % 3 == 1 ? 0.75f : 0.25f;
    const VkRect2D area = patch(frame);
    canvas.image.moveTo(cmd, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    beginPass(cmd, pass, framebuffer);
    draw(marks, area, 666, z);
    draw(plain, kWhole, frame, 0);
    draw(whereFar, kWhole, frame + 100, 0.5f);
    draw(whereOdd, {{0, 0}, {kSide, kSide / 3}}, frame + 200, 0);
    vkCmdEndRenderPass(cmd);
    for (uint32_t i = 0; i < kWords; i++) {
      if (i % kSide - area.offset.x < area.extent.width && i / kSide - area.offset.y < area.extent.height) {
        depths[i] = std::min(depths[i], z);
        odd[i] = !odd[i];
      }
      canvas.pixels[i] = stir(i, frame + (odd[i] && i / kSide < kSide / 3 ? 200 : depths[i] > 0.5f ? 100 : 0));
    }
    screen.show(canvas.image, canvas.pixels);
  }
}

// BC1 blocks whose texels pick one of two saturated colours, which every decoder expands alike.
CASE("contents-compressed", "") {
  Gpu gpu({.core = {.textureCompressionBC = true}});
  Screen screen(gpu);
  Pixels model(kWords);
  const auto encode = [&](VkRect2D area, uint32_t seed) {
    Pixels blocks;
    for (uint32_t y = area.offset.y; y < area.offset.y + area.extent.height; y += 4) {
      for (uint32_t x = area.offset.x; x < area.offset.x + area.extent.width; x += 4) {
        const uint32_t picks = stir(y * kSide + x, seed) & 0x55555555;
        // Red, then green or blue, as RGB565.
        blocks.insert(blocks.end(), {0xf800u | (seed % 2 ? 0x07e0u : 0x001fu) << 16, picks});
        for (uint32_t texel = 0; texel < 16; texel++) {
          model[(y + texel / 4) * kSide + x + texel % 4] = !(picks >> 2 * texel & 1) ? 0xffff0000
                                                           : seed % 2                ? 0xff00ff00
                                                                                     : 0xff0000ff;
        }
      }
    }
    return blocks;
  };
  VkImageCreateInfo info = kImageInfo;
  info.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK;
  info.usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  Image image(gpu, encode(kWhole, 100), info);
  const Kernel kernel = sampleKernel(gpu);
  const auto sampler = makeSampler(gpu);
  const Buffer result(gpu);
  const VkDescriptorSet set = kernel.set({storage(result), texture(image.view, sampler)});
  for (uint32_t frame : frames()) {
    const VkRect2D area{{patch(frame).offset.x & ~3, patch(frame).offset.y & ~3}, {24, 24}};
    const Buffer staging(gpu, encode(area, frame));
    const VkBufferImageCopy region{0, 0, 0, kColorLayer, {area.offset.x, area.offset.y, 0}, {24, 24, 1}};
    image.moveTo(screen.cmd(), VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyBufferToImage(screen.cmd(), staging, image, image.layout, 1, &region);
    image.moveTo(screen.cmd(), VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, sampled(model, VK_SAMPLER_ADDRESS_MODE_REPEAT, frame));
  }
}

// Two levels of three layers, each left in a different layout. A frame shows the one that was written two frames
// before. The third level is never given a layout.
CASE("contents-subresource-layouts", "") {
  constexpr VkImageLayout kSource = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                          kTarget = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
  constexpr VkImageLayout kResting[]{VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, VK_IMAGE_LAYOUT_GENERAL, kTarget,
                                     VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, kSource};
  Gpu gpu;
  Screen screen(gpu);
  VkImageCreateInfo info = kImageInfo;
  info.extent = {2 * kSide, 2 * kSide, 1};
  info.mipLevels = info.arrayLayers = 3;
  const Image image(gpu, info);
  const Buffer result(gpu);
  VkImageLayout layouts[6]{};
  const auto move = [&](VkCommandBuffer cmd, uint32_t step, VkImageLayout next) {
    const uint32_t level = step % 2, layer = step % 3;
    transition(cmd, image, std::exchange(layouts[step % 6], next), next,
               {VK_IMAGE_ASPECT_COLOR_BIT, level, 1, layer, 1});
    return VkBufferImageCopy{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, level, layer, 1}, .imageExtent = kExtent};
  };
  const auto write = [&](uint32_t step) {
    const Buffer staging(gpu, pattern(step));
    runNow(gpu, [&](VkCommandBuffer cmd) {
      const VkBufferImageCopy region = move(cmd, step, kTarget);
      vkCmdCopyBufferToImage(cmd, staging, image, kTarget, 1, &region);
      move(cmd, step, kResting[step % 5]);
    });
  };
  write(0);
  write(1);
  for (uint32_t frame : frames()) {
    write(frame + 2);
    const VkBufferImageCopy region = move(screen.cmd(), frame, kSource);
    vkCmdCopyImageToBuffer(screen.cmd(), image, kSource, result, 1, &region);
    barrier(screen.cmd());
    screen.show(result, pattern(frame));
  }
}

// The slices of a 3D image, written by the second spelling of copy and read by a blit that flips them.
CASE("contents-volume", "") {
  Gpu gpu;
  Screen screen(gpu);
  VkImageCreateInfo info = kImageInfo;
  info.imageType = VK_IMAGE_TYPE_3D;
  info.flags = VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT;
  info.extent.depth = 3;
  Pixels model = pattern(1, 3 * kWords);
  Image volume(gpu, model, info), shown(gpu);
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = screen.cmd();
    const int32_t written = (frame + 1) % 3, read = frame % 3, side = kSide;
    const Buffer staging(gpu, pattern(frame + 2));
    volume.moveTo(cmd, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    const VkBufferImageCopy2 slice{S_TYPE(BUFFER_IMAGE_COPY_2), .imageSubresource = kColorLayer,
                                   .imageOffset = {0, 0, written}, .imageExtent = kExtent};
    const VkCopyBufferToImageInfo2 copy{S_TYPE(COPY_BUFFER_TO_IMAGE_INFO_2), .srcBuffer = staging, .dstImage = volume,
                                        .dstImageLayout = volume.layout,     .regionCount = 1,     .pRegions = &slice};
    vkCmdCopyBufferToImage2(cmd, &copy);
    store(model, staging.words, written * kWords);

    volume.moveTo(cmd, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    shown.moveTo(cmd, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    const VkImageBlit blit{
        kColorLayer, {{0, 0, read}, {side, side, read + 1}}, kColorLayer, {{side, side, 0}, {0, 0, 1}}};
    vkCmdBlitImage(cmd, volume, volume.layout, shown, shown.layout, 1, &blit, VK_FILTER_NEAREST);
    screen.show(shown, Pixels(model.rbegin() + (2 - read) * kWords, model.rbegin() + (3 - read) * kWords));
  }
}
