#include "opencl/hooks.h"
#include "recorder/opencl/transfers.h"

namespace carbon::opencl {
namespace {

using Direction = Transfer::Direction;

// The driver has yet to check the arguments, so these only work out addresses.

HostView rectangleIn(const void* start, const size_t* origin, const size_t* region, size_t rowPitch,
                     size_t slicePitch) {
  if (!start || !origin || !region) return {};
  HostView view = HostView::ofBox(start, region[0], region[1], region[2], rowPitch, slicePitch);
  view.start += origin[0] + origin[1] * view.rowPitch + origin[2] * view.slicePitch;
  return view;
}

HostView texelsIn(const void* start, cl_mem image, const size_t* region, size_t rowPitch, size_t slicePitch) {
  return start && region ? HostView::ofImage(driver(), image, start, region, rowPitch, slicePitch) : HostView();
}

}  // namespace

cl_int instead::clEnqueueReadBuffer(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                                    size_t size, void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const HostView view = HostView::ofBytes(ptr, ptr ? size : 0);
  return enqueueTransfer(e, Direction::read, view, blocking, waits, waitList, [&](cl_uint count, const cl_event* list) {
    return driver().clEnqueueReadBuffer(queue, buffer, CL_FALSE, offset, size, ptr, count, list, event);
  });
}

cl_int instead::clEnqueueWriteBuffer(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                                     size_t size, const void* ptr, cl_uint waits, const cl_event* waitList,
                                     cl_event* event) {
  const HostView view = HostView::ofBytes(ptr, ptr ? size : 0);
  return enqueueTransfer(
      e, Direction::write, view, blocking, waits, waitList, [&](cl_uint count, const cl_event* list) {
        return driver().clEnqueueWriteBuffer(queue, buffer, CL_FALSE, offset, size, ptr, count, list, event);
      });
}

cl_int instead::clEnqueueReadBufferRect(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                                        const size_t* origin, const size_t* hostOrigin, const size_t* region,
                                        size_t rowPitch, size_t slicePitch, size_t hostRowPitch, size_t hostSlicePitch,
                                        void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const HostView view = rectangleIn(ptr, hostOrigin, region, hostRowPitch, hostSlicePitch);
  return enqueueTransfer(e, Direction::read, view, blocking, waits, waitList, [&](cl_uint count, const cl_event* list) {
    return driver().clEnqueueReadBufferRect(queue, buffer, CL_FALSE, origin, hostOrigin, region, rowPitch, slicePitch,
                                            hostRowPitch, hostSlicePitch, ptr, count, list, event);
  });
}

cl_int instead::clEnqueueWriteBufferRect(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                                         const size_t* origin, const size_t* hostOrigin, const size_t* region,
                                         size_t rowPitch, size_t slicePitch, size_t hostRowPitch, size_t hostSlicePitch,
                                         const void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const HostView view = rectangleIn(ptr, hostOrigin, region, hostRowPitch, hostSlicePitch);
  return enqueueTransfer(
      e, Direction::write, view, blocking, waits, waitList, [&](cl_uint count, const cl_event* list) {
        return driver().clEnqueueWriteBufferRect(queue, buffer, CL_FALSE, origin, hostOrigin, region, rowPitch,
                                                 slicePitch, hostRowPitch, hostSlicePitch, ptr, count, list, event);
      });
}

cl_int instead::clEnqueueReadImage(Record& e, cl_command_queue queue, cl_mem image, cl_bool blocking,
                                   const size_t* origin, const size_t* region, size_t rowPitch, size_t slicePitch,
                                   void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const HostView view = texelsIn(ptr, image, region, rowPitch, slicePitch);
  return enqueueTransfer(e, Direction::read, view, blocking, waits, waitList, [&](cl_uint count, const cl_event* list) {
    return driver().clEnqueueReadImage(queue, image, CL_FALSE, origin, region, rowPitch, slicePitch, ptr, count, list,
                                       event);
  });
}

cl_int instead::clEnqueueWriteImage(Record& e, cl_command_queue queue, cl_mem image, cl_bool blocking,
                                    const size_t* origin, const size_t* region, size_t rowPitch, size_t slicePitch,
                                    const void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const HostView view = texelsIn(ptr, image, region, rowPitch, slicePitch);
  return enqueueTransfer(e, Direction::write, view, blocking, waits, waitList,
                         [&](cl_uint count, const cl_event* list) {
                           return driver().clEnqueueWriteImage(queue, image, CL_FALSE, origin, region, rowPitch,
                                                               slicePitch, ptr, count, list, event);
                         });
}

}  // namespace carbon::opencl
