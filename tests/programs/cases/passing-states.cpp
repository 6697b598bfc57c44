// The host polls for a state that the device soon takes away again.
#include "framework/framework.h"

namespace {

constexpr VkPipelineStageFlags kAll = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

}  // namespace

// The host may miss the event, and then goes by the fence.
CASE("event-pulse", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const auto busy = makeEvent(gpu);
  const auto done = makeFence(gpu);
  const Commands work(gpu);
  for (uint32_t frame : frames()) {
    vkCmdSetEvent(work.begin(), busy, kAll);
    for (uint32_t i = 0; i < 20; i++) {
      tally.record(work, frame + i);
      tally.ran(frame + i);
    }
    vkCmdResetEvent(work, busy, kAll);
    work.end();
    submit(gpu, {.commands = work, .fence = done});
    pollUntil("an event or a fence",
              [&] { return vkGetEventStatus(gpu, busy) == VK_EVENT_SET || vkGetFenceStatus(gpu, done) == VK_SUCCESS; });
    waitAndReset(gpu, done);
    tally.write(patch(frame), frame);
    tally.show();
  }
}
