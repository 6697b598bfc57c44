#pragma once

#include <atomic>
#include <memory>

#include "core/opencl/queries.h"
#include "recorder/opencl/driver.h"
#include "recorder/opencl/events.h"

namespace carbon::opencl {

/** A command's event, which can tell of the command's end even in a callback. Do not destroy it in one. */
class FollowedEvent {
 public:
  explicit FollowedEvent(cl_event event) : event(event) {
    driver().clRetainEvent(event);
    const auto reached = [](cl_event, cl_int status, void* given) {
      const std::unique_ptr<Status> own(static_cast<Status*>(given));
      **own = status;
    };
    driver().clSetEventCallback(event, CL_COMPLETE, reached, new Status(reported_));
  }
  FollowedEvent(const FollowedEvent&) = delete;
  ~FollowedEvent() { driver().clReleaseEvent(event); }

  /** What the driver has reported of its own accord: the end, or else `CL_QUEUED`. */
  cl_int reported() const { return *reported_; }

  /** In a callback it is only what has been reported. */
  cl_int status() const {
    if (reported() <= CL_COMPLETE || isInCallback()) return reported();
    return ask<cl_int>(driver().clGetEventInfo, event, CL_EVENT_COMMAND_EXECUTION_STATUS);
  }

  /** A callback names the event that it has been told of, since the driver may call it before the recorder's own. */
  bool hasEnded(cl_event complete) const { return event == complete || status() <= CL_COMPLETE; }

  const cl_event event;

 private:
  using Status = std::shared_ptr<std::atomic<cl_int>>;

  const Status reported_ = std::make_shared<std::atomic<cl_int>>(CL_QUEUED);
};

}  // namespace carbon::opencl
