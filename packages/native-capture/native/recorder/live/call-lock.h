// What holds the program's threads at the start of a call: `serialiseCalls`, and the pause at the start of a range.
#pragma once

#include <functional>

#include "recorder/api-scope.h"

namespace carbon::call_lock {

/** Waits until this thread may make a call. Returns whether `leave` must follow. */
bool enter(ApiScope::Kind kind);
void leave();

/** Runs `work` as one call, which a `Pause` waits for. During a pause it returns false in place of waiting. */
bool runUnlessPaused(const std::function<void()>& work);

/** Lets one thread at a time end a frame, until it leaves: a second frame must not end while a range is starting. */
void takeTurnToEndFrame();

/** While one exists, no other thread starts a call, and the calls that had started, but for waits, have returned. */
class Pause {
 public:
  Pause();
  Pause(const Pause&) = delete;
  ~Pause();

 private:
  const bool hadPlace_;
};

/** In a forked child, which has none of the threads that may hold the lock. */
void reset();

}  // namespace carbon::call_lock
