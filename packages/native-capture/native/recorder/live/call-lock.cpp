#include "recorder/live/call-lock.h"

#include <chrono>
#include <mutex>
#include <thread>

#include "recorder/inexact.h"
#include "recorder/settings.h"

namespace carbon::call_lock {
namespace {

using namespace std::chrono_literals;

/** A driver may block in any call until another thread acts. After this long, we take it that this one does. */
constexpr auto kPatience = 5s;

struct State {
  std::atomic<uint32_t> inside{0};
  std::atomic<uint32_t> pauses{0};
  std::timed_mutex serial;
  std::timed_mutex frameEnd;
};

State first;
State* state = &first;

struct Held {
  /** This thread counts in `inside`. */
  bool place, serial, frameEnd;
};
thread_local Held held{};

void takePlace() {
  for (;;) {
    state->inside++;
    const uint32_t pauses = state->pauses;
    if (!pauses) break;
    state->inside--;
    state->pauses.wait(pauses);
  }
  held.place = true;
}

bool givePlace() {
  if (!std::exchange(held.place, false)) return false;
  state->inside--;
  return true;
}

bool lockPatiently(std::timed_mutex& mutex) {
  return mutex.try_lock() || mutex.try_lock_until(std::chrono::system_clock::now() + kPatience);
}

}  // namespace

bool enter(ApiScope::Kind kind) {
  // A call made from a callback is covered by the call below it.
  if (held.place) return false;
  if (kind == ApiScope::returns && settings().debugSerialiseCalls) held.serial = lockPatiently(state->serial);
  takePlace();
  if (kind == ApiScope::waits) givePlace();
  return true;
}

void leave() {
  givePlace();
  if (std::exchange(held.frameEnd, false)) state->frameEnd.unlock();
  if (std::exchange(held.serial, false)) state->serial.unlock();
}

bool runUnlessPaused(const std::function<void()>& work) {
  if (held.place) return work(), true;
  state->inside++;
  held.place = true;
  const bool isFree = !state->pauses;
  if (isFree) work();
  givePlace();
  return isFree;
}

void takeTurnToEndFrame() {
  if (held.frameEnd) return;
  const bool hadPlace = givePlace();
  // A pause may take far longer than our patience, and is no sign of a deadlock.
  do held.frameEnd = lockPatiently(state->frameEnd);
  while (!held.frameEnd && state->pauses);
  if (hadPlace) takePlace();
  ApiScope::addChore(ApiScope::kLeaveCallLock);
}

Pause::Pause() : hadPlace_(givePlace()) {
  state->pauses++;
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  while (state->inside && std::chrono::steady_clock::now() < deadline) std::this_thread::sleep_for(100us);
  if (state->inside)
    noteInexact("the state at a range's start", "another thread stayed inside the driver while it was read");
}

Pause::~Pause() {
  state->pauses--;
  state->pauses.notify_all();
  if (hadPlace_) takePlace();
}

void reset() {
  state = new State;
  held = {};
}

}  // namespace carbon::call_lock
