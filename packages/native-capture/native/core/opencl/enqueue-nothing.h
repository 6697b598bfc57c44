#pragma once

#include "core/opencl/queries.h"

namespace carbon::opencl {

/** A command that does nothing, and ends when any other with this wait list could start. */
inline cl_int enqueueNothing(const Driver& cl, cl_command_queue queue, cl_uint waits, const cl_event* waitList,
                             cl_event* event) {
  const auto context = ask<cl_context>(cl.clGetCommandQueueInfo, queue, CL_QUEUE_CONTEXT);
  if (waits || waitList || !context) return cl.clEnqueueMarkerWithWaitList(queue, waits, waitList, event);
  // With no list, a marker would wait for all earlier commands even in an out-of-order queue.
  const cl_event done = cl.clCreateUserEvent(context, nullptr);
  cl.clSetUserEventStatus(done, CL_COMPLETE);
  const cl_int result = cl.clEnqueueMarkerWithWaitList(queue, 1, &done, event);
  cl.clReleaseEvent(done);
  return result;
}

}  // namespace carbon::opencl
