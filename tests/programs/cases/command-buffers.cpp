// Command buffers in each state of their life cycle at a frame boundary.
#include "framework/framework.h"

// One is recorded once and always submitted. The others are recorded a frame before their only submit.
CASE("commands-recorded-earlier", "") {
  Tally tally;
  const Commands always(tally.gpu), turns[]{Commands(tally.gpu), Commands(tally.gpu)};
  tally.recordAlone(always, 100);
  for (uint32_t frame : frames()) {
    submit(tally.gpu, {always});
    tally.ran(100);
    if (frame > 0) {
      submit(tally.gpu, {turns[(frame - 1) % 2]});
      tally.ran(frame - 1);
    }
    tally.record(turns[frame % 2].begin(VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT), frame);
    turns[frame % 2].end();
    tally.show();
  }
}

// At each boundary a command buffer is inside a render pass, with state bound that the next frame's draw relies on.
CASE("commands-half-recorded", "") {
  Gpu gpu;
  Screen screen(gpu);
  Canvas canvas(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, canvas.layout, canvas.pass).info);
  const Commands turns[]{Commands(gpu), Commands(gpu)};
  const auto start = [&](uint32_t frame) {
    const VkCommandBuffer cmd = turns[frame % 2].begin();
    transition(cmd, canvas.image, frame == 0 ? canvas.image.layout : VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
               VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    beginPass(cmd, canvas.pass, canvas.framebuffer);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    drawPatch(cmd, canvas.layout, patch(2 * frame), frame);
  };
  start(0);
  for (uint32_t frame : frames()) {
    const Commands& current = turns[frame % 2];
    const VkRect2D second = patch(2 * frame + 1);
    vkCmdSetScissor(current, 0, 1, &second);
    vkCmdDraw(current, 3, 1, 0, 0);
    vkCmdEndRenderPass(current);
    current.end();
    submit(gpu, {current});
    canvas.image.layout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    paint(canvas.pixels, patch(2 * frame), frame);
    paint(canvas.pixels, second, frame);
    start(frame + 1);
    screen.show(canvas.image, canvas.pixels);
  }
}

// Each frame leaves three invalid command buffers, which the next one begins again. All three did real work first.
CASE("commands-invalid", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const Commands lostBuffer(gpu), changedSet(gpu), usedOnce(gpu);
  const VkDescriptorSet set = tally.kernel.set({storage(tally.data), storage(tally.data)});
  for (uint32_t frame : frames()) {
    {
      const Buffer source(gpu, pattern(frame, 100));
      copyWords(lostBuffer.begin(), source, tally.data, 100, 0, frame * 100 % 3900);
      store(tally.model, source.words, frame * 100 % 3900);
      tally.kernel.dispatch(changedSet.begin(), set, frame);
      tally.ran(frame);
      tally.record(usedOnce.begin(VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT), 50);
      tally.ran(50);
      for (const Commands* commands : {&lostBuffer, &changedSet, &usedOnce}) {
        commands->end();
        submit(gpu, {*commands});
      }
      CHECK(vkQueueWaitIdle(gpu.queue));
    }
    writeSet(gpu, set, {storage(tally.data, 0, kBytes)});
    tally.show();
  }
}

// Every way back to the initial state. Nothing that is recorded with the seed 666 ever runs.
CASE("commands-life-cycle", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const auto fixedPool = makeCommandPool(gpu, VK_COMMAND_POOL_CREATE_TRANSIENT_BIT);
  const Commands pooled(gpu, VK_COMMAND_BUFFER_LEVEL_PRIMARY, fixedPool), implicit(gpu), interrupted(gpu), twice(gpu);
  tally.record(twice.begin(VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT), 40);
  twice.end();
  const auto run = [&](const Commands& commands, uint32_t seed) {
    submit(gpu, {tally.recordAlone(commands, seed)});
    tally.ran(seed);
  };
  for (uint32_t frame : frames()) {
    CHECK(vkResetCommandPool(gpu, fixedPool, frame % 2 ? VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT : 0));
    vkTrimCommandPool(gpu, fixedPool, 0);
    run(pooled, frame);
    run(implicit, frame + 10);
    CHECK(vkResetCommandBuffer(interrupted, frame % 2 ? VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT : 0));
    run(interrupted, frame + 20);

    const VkCommandBuffer both[]{twice, twice};
    const VkSubmitInfo info{S_TYPE(SUBMIT_INFO), .commandBufferCount = 2, .pCommandBuffers = both};
    CHECK(vkQueueSubmit(gpu.queue, 1, &info, nullptr));
    tally.ran(40);
    tally.ran(40);
    CHECK(vkQueueWaitIdle(gpu.queue));

    tally.recordAlone(implicit, 666);
    tally.record(interrupted.begin(), 666);
    // A pool frees what is still allocated from it, even in the middle of recording.
    const auto doomedPool = makeCommandPool(gpu);
    const VkCommandBufferAllocateInfo allocation{S_TYPE(COMMAND_BUFFER_ALLOCATE_INFO), .commandPool = doomedPool,
                                                 .commandBufferCount = 3};
    VkCommandBuffer doomed[3];
    CHECK(vkAllocateCommandBuffers(gpu, &allocation, doomed));
    const VkCommandBufferBeginInfo begin{S_TYPE(COMMAND_BUFFER_BEGIN_INFO)};
    CHECK(vkBeginCommandBuffer(doomed[0], &begin));
    tally.record(doomed[0], 666);
    const VkCommandBuffer freed[]{nullptr, doomed[2]};
    vkFreeCommandBuffers(gpu, doomedPool, 2, freed);
    tally.show();
  }
}

// A primary from the set-up runs a secondary from the set-up. The frame's own runs one recorded a frame before.
CASE("commands-secondary", "") {
  constexpr auto kSecondary = VK_COMMAND_BUFFER_LEVEL_SECONDARY;
  Gpu gpu;
  Screen screen(gpu);
  Canvas canvas(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, canvas.layout, canvas.pass).info);
  const Commands primary(gpu), fixed(gpu, kSecondary), turns[]{Commands(gpu, kSecondary), Commands(gpu, kSecondary)};
  const auto record = [&](const Commands& secondary, VkFramebuffer framebuffer, uint32_t step) {
    secondary.beginSecondary(
        {S_TYPE(COMMAND_BUFFER_INHERITANCE_INFO), .renderPass = canvas.pass, .framebuffer = framebuffer},
        VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
    vkCmdBindPipeline(secondary, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    drawPatch(secondary, canvas.layout, patch(step), step);
    CHECK(vkEndCommandBuffer(secondary));
  };
  const auto execute = [&](VkCommandBuffer cmd, const Commands& secondary) {
    canvas.begin(cmd, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(cmd, 1, secondary.address());
    vkCmdEndRenderPass(cmd);
  };
  runNow(gpu, [&](VkCommandBuffer cmd) { canvas.image.moveTo(cmd, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL); });
  record(fixed, canvas.framebuffer, 99);
  execute(primary.begin(), fixed);
  primary.end();
  record(turns[0], nullptr, 0);
  for (uint32_t frame : frames()) {
    submit(gpu, {primary});
    canvas.image.layout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    paint(canvas.pixels, patch(99), 99);
    execute(screen.cmd(), turns[frame % 2]);
    paint(canvas.pixels, patch(frame), frame);
    record(turns[(frame + 1) % 2], nullptr, frame + 1);
    screen.show(canvas.image, canvas.pixels);
  }
}
