#pragma once

#include <algorithm>

#include "core/opencl/queries.h"

namespace carbon::opencl {

/** Whether all of the context's devices are the host's own processors, to which a map of SVM makes no difference. */
inline bool runsOnHost(const Driver& cl, cl_context context) {
  return std::ranges::all_of(
      askList<cl_device_id>(cl.clGetContextInfo, context, CL_CONTEXT_DEVICES), [&](cl_device_id device) {
        return ask<cl_device_type>(cl.clGetDeviceInfo, device, CL_DEVICE_TYPE) & CL_DEVICE_TYPE_CPU;
      });
}

/** Lets the host at shared virtual memory for the length of `use`, through a queue of its own. */
inline cl_int accessSvm(const Driver& cl, cl_context context, void* start, size_t size, const auto& use) {
  if (runsOnHost(cl, context)) return use(), CL_SUCCESS;
  cl_int error;
  const cl_device_id device = askList<cl_device_id>(cl.clGetContextInfo, context, CL_CONTEXT_DEVICES).front();
  const cl_command_queue queue = cl.clCreateCommandQueue(context, device, 0, &error);
  if (error) return error;
  error = cl.clEnqueueSVMMap(queue, CL_TRUE, CL_MAP_READ | CL_MAP_WRITE, start, size, 0, nullptr, nullptr);
  if (!error) {
    use();
    cl.clEnqueueSVMUnmap(queue, start, 0, nullptr, nullptr);
    error = cl.clFinish(queue);
  }
  cl.clReleaseCommandQueue(queue);
  return error;
}

}  // namespace carbon::opencl
