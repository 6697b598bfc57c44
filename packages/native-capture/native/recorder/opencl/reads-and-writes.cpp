#include "opencl/hooks.h"
#include "recorder/opencl/transfers.h"

namespace carbon::opencl {
namespace {

using Direction = Transfer::Direction;

/** `viewOf` is called only once the driver has accepted the pointers and sizes. */
cl_int begin(Record& e, cl_int result, Direction direction, cl_bool blocking, const auto& viewOf) {
  if (result != CL_SUCCESS) return result;
  return beginTransfer(e, std::shared_ptr<Transfer>(new Transfer{direction, viewOf()}), blocking);
}

HostView rectangleIn(const void* start, const size_t* origin, const size_t* region, size_t rowPitch,
                     size_t slicePitch) {
  HostView view = HostView::ofBox(start, region[0], region[1], region[2], rowPitch, slicePitch);
  view.start += origin[0] + origin[1] * view.rowPitch + origin[2] * view.slicePitch;
  return view;
}

}  // namespace

cl_int instead::clEnqueueReadBuffer(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                                    size_t size, void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const cl_int result =
      driver().clEnqueueReadBuffer(queue, buffer, CL_FALSE, offset, size, ptr, waits, waitList, event);
  return begin(e, result, Direction::read, blocking, [&] { return HostView::ofBytes(ptr, size); });
}

cl_int instead::clEnqueueWriteBuffer(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                                     size_t size, const void* ptr, cl_uint waits, const cl_event* waitList,
                                     cl_event* event) {
  const cl_int result =
      driver().clEnqueueWriteBuffer(queue, buffer, CL_FALSE, offset, size, ptr, waits, waitList, event);
  return begin(e, result, Direction::write, blocking, [&] { return HostView::ofBytes(ptr, size); });
}

cl_int instead::clEnqueueReadBufferRect(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                                        const size_t* origin, const size_t* hostOrigin, const size_t* region,
                                        size_t rowPitch, size_t slicePitch, size_t hostRowPitch, size_t hostSlicePitch,
                                        void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const cl_int result =
      driver().clEnqueueReadBufferRect(queue, buffer, CL_FALSE, origin, hostOrigin, region, rowPitch, slicePitch,
                                       hostRowPitch, hostSlicePitch, ptr, waits, waitList, event);
  return begin(e, result, Direction::read, blocking,
               [&] { return rectangleIn(ptr, hostOrigin, region, hostRowPitch, hostSlicePitch); });
}

cl_int instead::clEnqueueWriteBufferRect(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                                         const size_t* origin, const size_t* hostOrigin, const size_t* region,
                                         size_t rowPitch, size_t slicePitch, size_t hostRowPitch, size_t hostSlicePitch,
                                         const void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const cl_int result =
      driver().clEnqueueWriteBufferRect(queue, buffer, CL_FALSE, origin, hostOrigin, region, rowPitch, slicePitch,
                                        hostRowPitch, hostSlicePitch, ptr, waits, waitList, event);
  return begin(e, result, Direction::write, blocking,
               [&] { return rectangleIn(ptr, hostOrigin, region, hostRowPitch, hostSlicePitch); });
}

cl_int instead::clEnqueueReadImage(Record& e, cl_command_queue queue, cl_mem image, cl_bool blocking,
                                   const size_t* origin, const size_t* region, size_t rowPitch, size_t slicePitch,
                                   void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const cl_int result = driver().clEnqueueReadImage(queue, image, CL_FALSE, origin, region, rowPitch, slicePitch, ptr,
                                                    waits, waitList, event);
  return begin(e, result, Direction::read, blocking,
               [&] { return HostView::ofImage(driver(), image, ptr, region, rowPitch, slicePitch); });
}

cl_int instead::clEnqueueWriteImage(Record& e, cl_command_queue queue, cl_mem image, cl_bool blocking,
                                    const size_t* origin, const size_t* region, size_t rowPitch, size_t slicePitch,
                                    const void* ptr, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const cl_int result = driver().clEnqueueWriteImage(queue, image, CL_FALSE, origin, region, rowPitch, slicePitch, ptr,
                                                     waits, waitList, event);
  return begin(e, result, Direction::write, blocking,
               [&] { return HostView::ofImage(driver(), image, ptr, region, rowPitch, slicePitch); });
}

}  // namespace carbon::opencl
