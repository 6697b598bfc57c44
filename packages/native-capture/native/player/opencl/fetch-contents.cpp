#include "opencl/overrides.h"

namespace carbon::opencl {
namespace {

template <class Object>
using Owned = std::unique_ptr<std::remove_pointer_t<Object>, cl_int (*)(Object)>;

}  // namespace

/** Sends all of a buffer or an image, packed. It goes through a copy, since the host may have no access to it. */
void instead::carbonFetchContents(Player& player, Decoding&, cl_mem memory) {
  const Driver& cl = player.cl();
  const auto context = ask<cl_context>(cl.clGetMemObjectInfo, memory, CL_MEM_CONTEXT);
  if (!context) throw CallError("there is no such memory object");
  cl_image_desc image{ask<cl_mem_object_type>(cl.clGetMemObjectInfo, memory, CL_MEM_TYPE)};
  const bool isBuffer = image.image_type == CL_MEM_OBJECT_BUFFER;
  const size_t origin[3] = {};
  size_t region[3] = {ask<size_t>(cl.clGetMemObjectInfo, memory, CL_MEM_SIZE), 1, 1};
  const auto measure = [&](cl_image_info name) { return ask<size_t>(cl.clGetImageInfo, memory, name); };
  if (!isBuffer) {
    image = {image.image_type, measure(CL_IMAGE_WIDTH), measure(CL_IMAGE_HEIGHT), measure(CL_IMAGE_DEPTH),
             measure(CL_IMAGE_ARRAY_SIZE)};
    wholeRegion(image, region);
  }
  std::vector<uint8_t> bytes(region[0] * region[1] * region[2] * (isBuffer ? 1 : measure(CL_IMAGE_ELEMENT_SIZE)));

  cl_int error;
  const cl_device_id device = askList<cl_device_id>(cl.clGetContextInfo, context, CL_CONTEXT_DEVICES).at(0);
  const Owned<cl_command_queue> queue(cl.clCreateCommandQueue(context, device, 0, &error), cl.clReleaseCommandQueue);
  require(error, "making a queue");
  const Owned<cl_mem> copy(cl.clCreateBuffer(context, CL_MEM_READ_WRITE, bytes.size(), nullptr, &error),
                           cl.clReleaseMemObject);
  require(error, "making a buffer");
  // PoCL 3.1 crashes when it copies from an image of a buffer.
  const bool liesInBuffer = image.image_type == CL_MEM_OBJECT_IMAGE1D_BUFFER;
  if (liesInBuffer) memory = ask<cl_mem>(cl.clGetImageInfo, memory, CL_IMAGE_BUFFER);
  require(isBuffer || liesInBuffer
              ? cl.clEnqueueCopyBuffer(queue.get(), memory, copy.get(), 0, 0, bytes.size(), 0, nullptr, nullptr)
              : cl.clEnqueueCopyImageToBuffer(queue.get(), memory, copy.get(), origin, region, 0, 0, nullptr, nullptr),
          "the copy");
  require(cl.clEnqueueReadBuffer(queue.get(), copy.get(), CL_TRUE, 0, bytes.size(), bytes.data(), 0, nullptr, nullptr),
          "the read");
  player.svm.toRecorded(bytes);
  player.session.fetched(bytesAt(bytes.data(), bytes.size()));
}

}  // namespace carbon::opencl
