#pragma once

#include <cstdint>
#include <functional>

#include "opencl/types.h"

namespace carbon::opencl {

/**
 * Whether commands may be held up by the program itself: a user event is unset, or a callback is due or running.
 * Otherwise every command finishes unaided, and the recorder may wait for one.
 */
bool programMayHoldQueues();
bool anyUserEventUnset();

/** For where a wait with no limit might never end. Returns whether `done` came true. */
bool waitBriefly(const std::function<bool()>& done);

/** A user event of the recorder's own, which holds the queues up like one of the program's. */
cl_event createOwnUserEvent(cl_context context);
/** Runs `last`, then completes the event and releases it. It may be called from the driver's callback. */
void completeOwnUserEvent(cl_event event, std::function<void()> last);
/** For one that holds nothing up any more, since its command has failed. */
void abandonOwnUserEvent();
bool anyOwnUserEventUnset();

/** Surrounds one of the program's callbacks that tells it that work has finished. */
void callProgram(const std::function<void()>& callback);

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
