#include "player/entry/supervision.h"

#include <signal.h>
#include <unistd.h>

#include <cstdio>
#include <thread>

namespace carbon {
namespace {

const CallPlace* playing = nullptr;
/** A slow caller holds the player up, and that is no hang. */
std::atomic<bool> sending = false;

/** The heap may be broken, so this keeps to the stack. */
void reportCrash(int signal) {
  struct {
    uint64_t sizes[2];
    char json[512];
  } message{};
  char number[24] = "null";
  if (!playing->added) snprintf(number, sizeof number, "%lu", playing->number);
  message.sizes[0] = snprintf(message.json, sizeof message.json,
                              R"({"type":"crash","call":{"name":"%.256s","number":%s,"frame":%lu,"setup":%s}})",
                              playing->name, number, playing->frame, playing->setup ? "true" : "false");
  if (*playing->name && !sending) sendToCaller(bytesAt(&message, sizeof message.sizes + message.sizes[0]));
  raise(signal);
}

void reportCrashes() {
  struct sigaction action{};
  action.sa_handler = reportCrash;
  action.sa_flags = SA_RESETHAND;
  for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL}) {
    // A sanitiser's handler says more than this one.
    struct sigaction old{};
    if (sigaction(signal, nullptr, &old) == 0 && old.sa_handler == SIG_DFL) sigaction(signal, &action, nullptr);
  }
}

/** Drivers also block in calls that take no timeout. Counting ticks, not time, spares a suspended player. */
void watchForHangs(Session& session) {
  using namespace std::chrono_literals;
  // The player's own waits say more, so they get time to run out first.
  constexpr auto kTick = 100ms, kGrace = 5000ms;
  const int64_t mostTicks = (session.options.waitLimit + kGrace) / kTick;
  uint64_t seen = 0;
  for (int64_t ticks = 0; ticks < mostTicks; std::this_thread::sleep_for(kTick)) {
    const uint64_t now = session.activeCall.load(std::memory_order_relaxed);
    ticks = now && now == seen && !sending ? ticks + 1 : 0;
    seen = now;
  }
  try {
    session.giveUpWaiting("the driver");
  } catch (const std::exception& error) {
    session.stopped("fatal", error.what());
  }
  _exit(1);
}

}  // namespace

void sendToCaller(Bytes bytes) {
  sending = true;
  while (bytes.size) {
    const ssize_t sent = write(kMessageDescriptor, bytes.start, bytes.size);
    if (sent < 0 && errno == EINTR) continue;
    if (sent < 0) _exit(1);
    bytes = {bytes.start + sent, bytes.size - sent};
  }
  sending = false;
}

void supervise(Session& session) {
  playing = &session.call;
  reportCrashes();
  std::thread(watchForHangs, std::ref(session)).detach();
}

}  // namespace carbon
