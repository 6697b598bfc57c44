// Programs whose own use of signals fights a tracker that protects pages.
#include <signal.h>
#include <sys/mman.h>

#include "framework/framework.h"

namespace {

// A page that the program protects, and that its handler opens again, as a garbage collector would.
constexpr size_t kPageBytes = 4096;
void* guardedPage;
std::atomic<uint32_t> faults;

void onFault(int, siginfo_t* info, void*) {
  if (info->si_addr != guardedPage) fail("the program's SIGSEGV handler got a fault that is not its own");
  faults++;
  mprotect(guardedPage, kPageBytes, PROT_READ | PROT_WRITE);
}

void installHandler() {
  guardedPage = mmap(nullptr, kPageBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  struct sigaction action{};
  action.sa_sigaction = onFault;
  action.sa_flags = SA_SIGINFO;
  expect(guardedPage != MAP_FAILED && sigaction(SIGSEGV, &action, nullptr) == 0, "cannot install a handler");
}

void faultEachFrame(bool installFirst) {
  if (installFirst) installHandler();
  Gpu gpu;
  Screen screen(gpu);
  Pixels model = pattern(1);
  const Buffer data(gpu, model);
  if (!installFirst) installHandler();
  for (uint32_t frame : frames()) {
    mprotect(guardedPage, kPageBytes, PROT_NONE);
    *static_cast<volatile uint32_t*>(guardedPage) = frame;
    paint(data.words, patch(frame), faults + 1);
    paint(model, patch(frame), frame + 2);
    screen.show(data, model);
  }
}

}  // namespace

CASE("memory-handler-before-map", "") { faultEachFrame(true); }
CASE("memory-handler-after-map", "") { faultEachFrame(false); }

// A fault in a thread that blocks SIGSEGV kills the process, whatever the handler.
CASE("memory-blocked-signals", "") {
  Gpu gpu;
  Screen screen(gpu);
  Pixels model = pattern(1);
  const Buffer data(gpu, model);
  for (uint32_t frame : frames()) {
    std::thread([&] {
      sigset_t all;
      sigfillset(&all);
      pthread_sigmask(SIG_BLOCK, &all, nullptr);
      paint(data.words, patch(frame), frame + 2);
    }).join();
    paint(model, patch(frame), frame + 2);
    screen.show(data, model);
  }
}
