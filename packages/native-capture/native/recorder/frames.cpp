#include "recorder/frames.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "recorder/flush-behaviour.h"
#include "recorder/live/outbox.h"
#include "recorder/live/ranges.h"
#include "recorder/log.h"
#include "recorder/recording.h"
#include "recorder/settings.h"

namespace carbon {
namespace {

uint32_t chosenDelimiters() {
  // In the order of `Delimiter`.
  constexpr const char* kNames[] = {"eglSwapBuffers", "vkQueuePresentKHR", "vkQueueWaitIdle", "vkFrameBoundary",
                                    "glFinish",       "glFlush",           "clEnqueueRead",   "clEnqueueMap",
                                    "vkQueueSubmit",  "vkWaitForFences",   "clFinish"};
  uint32_t chosen = 0;
  for (size_t bit = 0; bit < std::size(kNames); bit++) {
    if (std::ranges::count(settings().frameDelimiters, kNames[bit])) chosen |= 1u << bit;
  }
  return chosen;
}

/** Runs none of the program's exit handlers, which do not expect to be called inside the API, beside live threads. */
[[noreturn]] void exitProgram(Recording& recording) {
  logInformation("exitAfterFrame ends the program");
  recording.finish();
  // Unlike fflush, this does not wait for a thread that is reading a stream.
  fcloseall();
  _exit(0);
}

}  // namespace

bool endsFrames(Delimiter delimiter) {
  static const uint32_t chosen = chosenDelimiters();
  return chosen >> uint32_t(delimiter) & 1;
}

uint64_t currentFrame() { return Recording::current().frames.load(std::memory_order_relaxed); }

void finishFrame() {
  Recording& recording = Recording::current();
  // A child that was forked inside the call has ended no frame of its own.
  if (currentFrame() == 0) return;
  const uint64_t ended = currentFrame() - 1;
  if (settings().outputVerbose) logVerbose("frame " + std::to_string(ended) + " has ended");
  if (recording.streaming()) recording.outbox()->send();
  if (recording.writing() && flushesEachFrame()) recording.syncAll();
  if (ended >= settings().exitAfterFrame.value_or(UINT64_MAX)) exitProgram(recording);
  if (recording.active() && recording.ranges()) recording.ranges()->beginFrame(ended + 1);
}

}  // namespace carbon
