// Each presents its frames, then ends in its own way with every object still alive.
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "framework/framework.h"

namespace {

void present(Tally& tally, uint32_t first, uint32_t end) {
  for (uint32_t frame = first; frame < end; frame++) {
    tally.write(patch(frame), frame);
    tally.step(frame);
    tally.show();
  }
}

void presentThen(void (*ending)()) {
  Tally tally;
  present(tally, 0, options().frames);
  ending();
  fail("the process outlived its ending");
}

// Forks halfway through the frames, and goes on once the child has exited with status 0.
void presentAroundChild(void (*child)()) {
  Tally tally;
  present(tally, 0, options().frames / 2);
  const pid_t id = fork();
  expect(id >= 0, "cannot fork");
  if (id == 0) {
    // Both of these hold across exec.
    alarm(kPatience / 1'000'000'000);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    child();
  }
  int status = 0;
  expect(waitpid(id, &status, 0) == id && status == 0, "the child failed");
  present(tally, options().frames / 2, options().frames);
}

}  // namespace

CASE("ending-exit", "ending") {
  presentThen([] { std::exit(0); });
}

CASE("ending-underscore-exit", "ending") {
  presentThen([] { _exit(0); });
}

CASE("ending-abort", "ending") { presentThen(std::abort); }

CASE("ending-crash", "ending") {
  presentThen([] { *static_cast<volatile int*>(kGarbage) = 1; });
}

CASE("ending-sigint", "ending") {
  // A shell starts background jobs with SIGINT ignored.
  struct sigaction inherited{};
  if (sigaction(SIGINT, nullptr, &inherited) == 0 && inherited.sa_handler == SIG_IGN) signal(SIGINT, SIG_DFL);
  presentThen([] { raise(SIGINT); });
}

CASE("ending-sigkill", "ending") {
  presentThen([] { raise(SIGKILL); });
}

// The fence's batch waits for a timeline value that never comes.
CASE("ending-killed-in-wait", "ending") {
  Tally tally({.features = &kTimelineFeature});
  present(tally, 0, options().frames);
  const auto timeline = makeTimeline(tally.gpu);
  const auto fence = makeFence(tally.gpu);
  submit(tally.gpu, {.wait = timeline, .waitValue = 1, .fence = fence});
  const std::jthread killer([] {
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
    kill(getpid(), SIGKILL);
  });
  vkWaitForFences(tally.gpu, 1, fence.address(), true, UINT64_MAX);
  fail("a wait that cannot end has returned");
}

// The child makes no Vulkan call, but runs the exit handlers that it inherited.
CASE("ending-fork", "ending no-validation") {
  presentAroundChild([] { std::exit(0); });
}

// The child is a second Vulkan process, which presents three frames of `clear`.
CASE("ending-fork-exec", "ending") {
  presentAroundChild([] {
    execl("/proc/self/exe", "vulkan-cases", "clear", "--frames", "3", nullptr);
    _exit(127);
  });
}
