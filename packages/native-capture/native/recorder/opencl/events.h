#pragma once

#include <cstdint>

namespace carbon::opencl {

/**
 * Whether commands may be held up by the program itself: a user event is unset, or a callback is due or running.
 * Otherwise every command finishes unaided, and the recorder may wait for one.
 */
bool programMayHoldQueues();

class UserEventWatch {
 public:
  UserEventWatch();
  /** Whether a user event has been set since this was made, or was being set then. */
  bool anySet() const;

 private:
  const uint64_t setsEnded_;
};

/** A driver may hold an event's lock while it runs a callback, so nothing may be asked of it there. */
bool isInCallback();

}  // namespace carbon::opencl
