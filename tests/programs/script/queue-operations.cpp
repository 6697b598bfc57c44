// Submitting, waiting and presenting.
#include "machine.h"

namespace {

// COMMANDS WAIT WAIT-VALUE SIGNAL SIGNAL-VALUE FENCE
void submitCommands(Machine& m, const Operands& n) {
  submit(m.gpu,
         {m.cmd(n[0]), m.handle<VkSemaphore>(n[1]), n[2], m.handle<VkSemaphore>(n[3]), n[4], m.handle<VkFence>(n[5])});
}

// FENCE POLL
void waitFence(Machine& m, const Operands& n) {
  const VkFence fence = m.handle<VkFence>(n[0]);
  if (n[1]) pollUntil("a fence", [&] { return vkGetFenceStatus(m.gpu, fence) == VK_SUCCESS; });
  waitAndReset(m.gpu, fence);
}

// EVENT SET
void checkEvent(Machine& m, const Operands& n) {
  const VkResult status = vkGetEventStatus(m.gpu, m.handle<VkEvent>(n[0]));
  expect(status == (n[1] ? VK_EVENT_SET : VK_EVENT_RESET), "an event is in the wrong state");
}

void readQuery(Machine& m, const Operands& n) {
  uint32_t samples = 0;
  CHECK(vkGetQueryPoolResults(m.gpu, m.handle<VkQueryPool>(n[0]), 0, 1, 4, &samples, 4, VK_QUERY_RESULT_WAIT_BIT));
  expect(samples > 0, "a query counted nothing");
}

}  // namespace

Operations queueOperations() {
  using N = const Operands&;
  return {
      {"submit", submitCommands},
      {"wait-fence", waitFence},
      {"wait-idle", [](Machine& m, N) { CHECK(vkQueueWaitIdle(m.gpu.queue)); }},
      {"wait-timeline", [](Machine& m, N n) { waitTimeline(m.gpu, m.handle<VkSemaphore>(n[0]), n[1]); }},
      {"signal-timeline", [](Machine& m, N n) { signalTimeline(m.gpu, m.handle<VkSemaphore>(n[0]), n[1]); }},
      {"host-event",
       [](Machine& m, N n) { CHECK((n[1] ? vkSetEvent : vkResetEvent)(m.gpu, m.handle<VkEvent>(n[0]))); }},
      {"check-event", checkEvent},
      {"read-query", readQuery},
      {"acquire", [](Machine& m, N) { m.screen.target(); }},
      {"present", [](Machine& m, N n) { m.screen.show(m.buffer(n[0]), {}); }},
  };
}
