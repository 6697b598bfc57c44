// Fences, semaphores and events, with their two ends in different frames.
#include "framework/framework.h"

// Work is submitted before a boundary. After it, the host waits on the fence and overwrites that work's input.
CASE("fence-in-flight", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const Buffer input(gpu, pattern(0, 500));
  const Commands upload(gpu);
  copyWords(upload.begin(), input, tally.data, 500);
  upload.end();
  const auto busy = makeFence(gpu, VK_FENCE_CREATE_SIGNALED_BIT), never = makeFence(gpu), once = makeFence(gpu);
  submit(gpu, {.fence = once});
  for (uint32_t frame : frames()) {
    const VkFence either[]{never, busy};
    CHECK(vkWaitForFences(gpu, 2, either, false, kPatience));
    expect(vkWaitForFences(gpu, 2, either, true, 0) == VK_TIMEOUT, "a fence that nothing signals is signalled");
    CHECK(vkWaitForFences(gpu, 1, once.address(), true, UINT64_MAX));
    waitAndReset(gpu, busy);
    store(input.words, pattern(frame, 500));
    submit(gpu, {.commands = upload, .fence = busy});
    store(tally.model, input.words);
    tally.step(frame);
    tally.show();
  }
}

// Only the poll's answer tells the host that it may write. A replay that does not wait there races the device.
CASE("fence-polled", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const Commands slow(gpu);
  slow.begin();
  for (uint32_t i = 0; i < 50; i++) tally.record(slow, i);
  slow.end();
  const auto fence = makeFence(gpu);
  for (uint32_t frame : frames()) {
    CHECK(vkResetFences(gpu, 1, fence.address()));
    submit(gpu, {.commands = slow, .fence = fence});
    for (uint32_t i = 0; i < 50; i++) tally.ran(i);
    pollUntil("a fence", [&] {
      return (frame % 2 ? vkGetFenceStatus(gpu, fence) : vkWaitForFences(gpu, 1, fence.address(), true, 0)) ==
             VK_SUCCESS;
    });
    tally.write(patch(frame), frame);
    tally.show();
  }
}

// Each frame waits on the binary semaphore that the one before signalled.
CASE("semaphore-in-flight", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const Owned<VkSemaphore> semaphores[]{makeSemaphore(gpu), makeSemaphore(gpu)};
  const Commands work(gpu);
  submit(gpu, {.signal = semaphores[0]});
  for (uint32_t frame : frames()) {
    submit(gpu, {.commands = tally.recordAlone(work, frame),
                 .wait = semaphores[frame % 2],
                 .signal = semaphores[1 - frame % 2]});
    tally.ran(frame);
    tally.show();
  }
}

// Values above 2^32, raised by the host and the device in turn, and waited on a frame later.
CASE("timeline-values", "") {
  Tally tally({.features = &kTimelineFeature});
  const Gpu& gpu = tally.gpu;
  uint64_t value = uint64_t{5} << 32;
  const auto timeline = makeTimeline(gpu, value);
  const Commands work(gpu);
  for (uint32_t frame : frames()) {
    uint64_t current = 0;
    CHECK(vkGetSemaphoreCounterValue(gpu, timeline, &current));
    expect(current == value, "the timeline has the wrong value");
    submit(gpu, {tally.recordAlone(work, frame), timeline, value, timeline, value + 10});
    tally.ran(frame);
    value += 10;
    if (frame % 2) {
      waitTimeline(gpu, timeline, value);
      signalTimeline(gpu, timeline, value += 3);
    } else {
      pollUntil("a timeline",
                [&] { return vkGetSemaphoreCounterValue(gpu, timeline, &current) == VK_SUCCESS && current == value; });
    }
    tally.write(patch(frame), frame);
    tally.show();
  }
}

// The host writes the input after the submit, and only then lets the work start. In odd frames it does so from a
// second thread, while the first is blocked in a wait.
CASE("timeline-wait-before-signal", "") {
  Tally tally({.features = &kTimelineFeature});
  const Gpu& gpu = tally.gpu;
  const auto timeline = makeTimeline(gpu);
  const Commands work(gpu);
  const VkMemoryBarrier hostWrites{S_TYPE(MEMORY_BARRIER), .srcAccessMask = VK_ACCESS_HOST_WRITE_BIT,
                                   .dstAccessMask = VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_SHADER_WRITE_BIT};
  vkCmdPipelineBarrier(work.begin(), VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, 0, 1,
                       &hostWrites, 0, nullptr, 0, nullptr);
  tally.record(work, 7);
  work.end();
  for (uint32_t frame : frames()) {
    const uint64_t start = 2 * frame + 1, done = start + 1;
    submit(gpu, {work, timeline, start, timeline, done});
    const auto release = [&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      tally.write(patch(frame), frame);
      signalTimeline(gpu, timeline, start);
    };
    std::jthread other;
    if (frame % 2) {
      other = std::jthread(release);
    } else {
      release();
    }
    waitTimeline(gpu, timeline, done);
    if (other.joinable()) other.join();
    tally.ran(7);
    tally.show();
  }
}

// At each boundary a submit is still waiting for the host's signal. It is on a second device, because on the
// presenting queue it would block the present.
CASE("timeline-blocked-across-frames", "") {
  Tally shown;
  Gpu other({.features = &kTimelineFeature, .window = false});
  const Kernel kernel(other);
  Pixels model = pattern(2);
  const Buffer data(other, model);
  const VkDescriptorSet set = kernel.set({storage(data), storage(data)});
  const auto timeline = makeTimeline(other);
  const Commands work(other);
  kernel.dispatch(work.begin(), set, 7);
  work.end();
  for (uint32_t frame : frames()) {
    const uint64_t start = 2 * frame + 1, done = start + 1;
    submit(other, {work, timeline, start, timeline, done});
    shown.step(frame);
    shown.show();
    signalTimeline(other, timeline, start);
    waitTimeline(other, timeline, done);
    model = stirred(model, 7);
    store(shown.data.words, data.words.first(500));
    store(shown.model, Words(model).first(500));
  }
}

// One event is set by the host and one by the device, each a frame before the device waits on it. The host polls a
// third.
CASE("events", "") {
  constexpr VkPipelineStageFlags kAll = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const auto byHost = makeEvent(gpu), byDevice = makeEvent(gpu), polled = makeEvent(gpu);
  const Commands work(gpu);
  CHECK(vkSetEvent(gpu, byHost));
  runNow(gpu, [&](VkCommandBuffer cmd) { vkCmdSetEvent(cmd, byDevice, kAll); });
  for (uint32_t frame : frames()) {
    expect(vkGetEventStatus(gpu, polled) == VK_EVENT_RESET, "an event is set too early");
    work.begin();
    vkCmdWaitEvents(work, 1, byHost.address(), VK_PIPELINE_STAGE_HOST_BIT, kAll, 0, nullptr, 0, nullptr, 0, nullptr);
    vkCmdWaitEvents(work, 1, byDevice.address(), kAll, kAll, 0, nullptr, 0, nullptr, 0, nullptr);
    for (uint32_t i = 0; i < 20; i++) {
      tally.record(work, i);
      tally.ran(i);
    }
    vkCmdResetEvent(work, byDevice, kAll);
    barrier(work);
    vkCmdSetEvent(work, polled, kAll);
    work.end();
    submit(gpu, {work});
    pollUntil("an event", [&] { return vkGetEventStatus(gpu, polled) == VK_EVENT_SET; });
    tally.write(patch(frame), frame);
    CHECK(vkQueueWaitIdle(gpu.queue));
    CHECK(vkResetEvent(gpu, polled));
    CHECK(vkResetEvent(gpu, byHost));
    CHECK(vkSetEvent(gpu, byHost));
    vkCmdSetEvent(tally.screen.cmd(), byDevice, kAll);
    tally.show();
  }
}

// The same hand-overs in the newer spelling: submit, barrier and events.
CASE("synchronization2", "") {
  constexpr VkPipelineStageFlags2 kAll = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;
  VkPhysicalDeviceTimelineSemaphoreFeatures timelines = kTimelineFeature;
  const VkPhysicalDeviceSynchronization2Features feature{S_TYPE(PHYSICAL_DEVICE_SYNCHRONIZATION_2_FEATURES),
                                                         .pNext = &timelines, .synchronization2 = true};
  Gpu gpu({.features = &feature});
  Screen screen(gpu);
  Canvas canvas(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, canvas.layout, canvas.pass).info);
  const auto timeline = makeTimeline(gpu), binary = makeSemaphore(gpu);
  const auto event = makeEvent(gpu);
  const Commands work(gpu);
  const VkMemoryBarrier2 memory{S_TYPE(MEMORY_BARRIER_2), .srcStageMask = kAll,
                                .srcAccessMask = VK_ACCESS_2_MEMORY_WRITE_BIT, .dstStageMask = kAll,
                                .dstAccessMask = VK_ACCESS_2_MEMORY_READ_BIT};
  const VkDependencyInfo handOver{S_TYPE(DEPENDENCY_INFO), .memoryBarrierCount = 1, .pMemoryBarriers = &memory};
  runNow(gpu, [&](VkCommandBuffer cmd) { vkCmdSetEvent2(cmd, event, &handOver); });
  submit(gpu, {.signal = binary});
  for (uint32_t frame : frames()) {
    vkCmdWaitEvents2(work.begin(), 1, event.address(), &handOver);
    const VkImageMemoryBarrier2 change{S_TYPE(IMAGE_MEMORY_BARRIER_2),
                                       .srcStageMask = kAll,
                                       .dstStageMask = kAll,
                                       .dstAccessMask = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT,
                                       .oldLayout = canvas.image.layout,
                                       .newLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                       .image = canvas.image,
                                       .subresourceRange = kColorRange};
    const VkDependencyInfo dependency{S_TYPE(DEPENDENCY_INFO), .imageMemoryBarrierCount = 1,
                                      .pImageMemoryBarriers = &change};
    vkCmdPipelineBarrier2(work, &dependency);
    canvas.image.layout = change.newLayout;
    beginPass(work, canvas.pass, canvas.framebuffer);
    canvas.draw(work, pipeline, patch(frame), frame);
    vkCmdEndRenderPass(work);
    vkCmdResetEvent2(work, event, kAll);
    barrier(work);
    vkCmdSetEvent2(work, event, &handOver);
    work.end();
    const auto at = [&](uint64_t value) {
      return std::array<VkSemaphoreSubmitInfo, 2>{
          {{S_TYPE(SEMAPHORE_SUBMIT_INFO), .semaphore = timeline, .value = value, .stageMask = kAll},
           {S_TYPE(SEMAPHORE_SUBMIT_INFO), .semaphore = binary, .stageMask = kAll}}};
    };
    const auto waits = at(frame), signals = at(frame + 1);
    const VkCommandBufferSubmitInfo commands{S_TYPE(COMMAND_BUFFER_SUBMIT_INFO), .commandBuffer = work};
    const VkSubmitInfo2 batches[]{
        {S_TYPE(SUBMIT_INFO_2), .waitSemaphoreInfoCount = 2, .pWaitSemaphoreInfos = waits.data(),
         .commandBufferInfoCount = 1, .pCommandBufferInfos = &commands},
        {S_TYPE(SUBMIT_INFO_2), .signalSemaphoreInfoCount = 2, .pSignalSemaphoreInfos = signals.data()}};
    CHECK(vkQueueSubmit2(gpu.queue, 2, batches, nullptr));
    screen.show(canvas.image, canvas.pixels);
  }
}
