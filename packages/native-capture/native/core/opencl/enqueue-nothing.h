#pragma once

#include "core/opencl/queries.h"

namespace carbon::opencl {

/** A command that does nothing, and ends when any other with this wait list could start. */
inline cl_int enqueueNothing(const Driver& cl, cl_command_queue queue, cl_uint waits, const cl_event* waitList,
                             cl_event* event) {
  const auto properties = ask<cl_command_queue_properties>(cl.clGetCommandQueueInfo, queue, CL_QUEUE_PROPERTIES);
  if (!(properties & CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE))
    return cl.clEnqueueMarkerWithWaitList(queue, waits, waitList, event);
  // A marker with no list waits for all earlier commands, and on PoCL so does one with a list.
  cl_int result;
  const cl_mem scratch =
      cl.clCreateBuffer(ask<cl_context>(cl.clGetCommandQueueInfo, queue, CL_QUEUE_CONTEXT), 0, 1, nullptr, &result);
  if (!scratch) return result;
  result = cl.clEnqueueFillBuffer(queue, scratch, "", 1, 0, 1, waits, waitList, event);
  cl.clReleaseMemObject(scratch);
  return result;
}

}  // namespace carbon::opencl
