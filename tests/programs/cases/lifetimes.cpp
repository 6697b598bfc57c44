// Objects that outlive what they were made from, and objects that nothing uses.
#include "framework/framework.h"

// The shader modules, render pass and layouts that made the pipeline, set and framebuffer are gone before frame 0.
// The frames use compatible twins.
CASE("destroyed-parents", "") {
  const VkPhysicalDeviceMaintenance4Features feature{S_TYPE(PHYSICAL_DEVICE_MAINTENANCE_4_FEATURES),
                                                     .maintenance4 = true};
  Gpu gpu({.features = &feature});
  Screen screen(gpu);
  Canvas canvas(gpu);
  const Image source(gpu, pattern(1));
  const auto sampler = makeSampler(gpu);
  const auto newSetLayout = [&] { return makeSetLayout(gpu, {binding(1, kTexture)}); };
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, makePipelineLayout(gpu, newSetLayout()),
                                                        makeRenderPass(gpu), spirv::cover_vert, spirv::texture_frag)
                                              .info);
  canvas.framebuffer = makeFramebuffer(gpu, makeRenderPass(gpu), {canvas.image.view});
  VkDescriptorSet set;
  {
    const auto setLayout = newSetLayout();
    set = makeSet(gpu, setLayout);
    writeSet(gpu, set, {texture(source.view, sampler)}, 1);
  }
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = screen.cmd();
    const auto layout = makePipelineLayout(gpu, newSetLayout());
    canvas.begin(cmd);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &set, 0, nullptr);
    drawPatch(cmd, layout, kWhole, frame);
    vkCmdEndRenderPass(cmd);
    screen.show(canvas.image, stirred(pattern(1), frame));
  }
}

// Each frame draws to a new image and destroys it. Its view is destroyed a frame later, its framebuffer two frames
// later.
CASE("orphaned-views", "") {
  Gpu gpu;
  Screen screen(gpu);
  const auto pass = makeRenderPass(gpu);
  const auto layout = makePipelineLayout(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, layout, pass).info);
  Owned<VkImageView> view;
  Owned<VkFramebuffer> framebuffers[2];
  for (uint32_t frame : frames()) {
    Canvas canvas(gpu, frame + 100);
    view = std::move(canvas.image.view);
    canvas.begin(screen.cmd());
    framebuffers[frame % 2] = std::move(canvas.framebuffer);
    canvas.draw(screen.cmd(), pipeline, patch(frame), frame);
    vkCmdEndRenderPass(screen.cmd());
    screen.show(canvas.image, canvas.pixels);
  }
}

// Memory is freed a frame before its buffer is destroyed, and that buffer a frame before its view.
CASE("orphaned-buffers", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  Owned<VkBuffer> buffer;
  Owned<VkBufferView> views[2];
  for (uint32_t frame : frames()) {
    Buffer source(gpu, pattern(frame + 2, 512), VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT);
    views[frame % 2] = gpu.create(
        vkCreateBufferView, vkDestroyBufferView,
        {S_TYPE(BUFFER_VIEW_CREATE_INFO), .buffer = source, .format = VK_FORMAT_R32_UINT, .range = VK_WHOLE_SIZE});
    buffer = std::move(source.handle);
    copyWords(tally.screen.cmd(), buffer, tally.data, 512, 0, frame % 8 * 512);
    store(tally.model, source.words, frame % 8 * 512);
    tally.show();
  }
}

// Each free names a set and a command buffer that this frame used, beside ones whose resources died a frame before.
CASE("orphaned-free-lists", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  VkDescriptorSet sets[3]{};
  VkCommandBuffer buffers[3]{};
  const auto prepare = [&](uint32_t slot, VkBuffer target, uint32_t seed) {
    sets[slot] = makeSet(gpu, tally.kernel.setLayout, {storage(target), storage(target)});
    const VkCommandBufferAllocateInfo allocation{S_TYPE(COMMAND_BUFFER_ALLOCATE_INFO), .commandPool = gpu.commandPool,
                                                 .commandBufferCount = 1};
    const VkCommandBufferBeginInfo begin{S_TYPE(COMMAND_BUFFER_BEGIN_INFO)};
    CHECK(vkAllocateCommandBuffers(gpu, &allocation, &buffers[slot]));
    CHECK(vkBeginCommandBuffer(buffers[slot], &begin));
    barrier(buffers[slot]);
    tally.kernel.dispatch(buffers[slot], sets[slot], seed);
    CHECK(vkEndCommandBuffer(buffers[slot]));
  };
  for (uint32_t frame : frames()) {
    prepare(2, tally.data, frame);
    submit(gpu, {buffers[2]});
    tally.ran(frame);
    CHECK(vkQueueWaitIdle(gpu.queue));
    vkFreeCommandBuffers(gpu, gpu.commandPool, 3, buffers);
    CHECK(vkFreeDescriptorSets(gpu, gpu.descriptorPool, 3, sets));
    prepare(0, Buffer(gpu), 666);
    tally.show();
  }
}

// Each frame shows one of eight uploads, from its own part of a shared allocation. About 3 MiB of noise is never shown.
CASE("unused-resources", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Buffer neverBound(gpu, pattern(50, 64 * kWords)), neverRead(gpu, 64 * kBytes),
      shared(gpu, pattern(51, 64 * kWords));
  const Image neverSampled(gpu, pattern(52));
  Canvas neverShown(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, neverShown.layout, neverShown.pass).info);
  const Kernel neverDispatched = sampleKernel(gpu), join = joinKernel(gpu);
  const auto sampler = makeSampler(gpu);
  neverDispatched.set({storage(neverRead), texture(neverSampled.view, sampler)});
  runNow(gpu, [&](VkCommandBuffer cmd) {
    copyWords(cmd, neverBound, neverRead, 64 * kWords);
    neverShown.begin(cmd);
    neverShown.draw(cmd, pipeline, kWhole, 666);
    vkCmdEndRenderPass(cmd);
  });
  const Buffer result(gpu);
  std::vector<Buffer> uploads;
  std::vector<VkDescriptorSet> sets;
  for (uint32_t i = 0; i < 8; i++) {
    const Buffer staging(gpu, pattern(i));
    uploads.emplace_back(gpu);
    runNow(gpu, [&](VkCommandBuffer cmd) { copyWords(cmd, staging, uploads[i]); });
    sets.push_back(join.set({storage(result), storage(uploads[i]), storage(shared, 8 * i * kBytes, kBytes)}));
  }
  for (uint32_t frame : frames()) {
    const uint32_t i = frame % 8;
    join.dispatch(screen.cmd(), sets[i], frame);
    screen.show(result, joined(pattern(i), shared.words.subspan(8 * i * kWords, kWords), frame));
  }
}
