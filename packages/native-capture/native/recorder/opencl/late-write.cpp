#include "recorder/opencl/late-write.h"

#include "core/opencl/enqueue-nothing.h"
#include "opencl/hooks.h"
#include "recorder/opencl/events.h"

namespace carbon::opencl {
namespace {

struct Waiting {
  std::shared_ptr<Transfer> write;
  cl_event hold;
};

void markerEnded(cl_event, cl_int status, void* given) {
  const std::unique_ptr<Waiting> waiting(static_cast<Waiting*>(given));
  if (!waiting->write->held.exchange(false)) return;
  completeOwnUserEvent(waiting->hold, [write = waiting->write, status] {
    if (status == CL_COMPLETE) recordSourceOf(*write);
  });
}

}  // namespace

cl_int enqueueLateWrite(const std::shared_ptr<Transfer>& write, cl_uint waits, const cl_event* waitList,
                        const EnqueueTransfer& enqueue) {
  const Driver& cl = driver();
  const cl_command_queue queue = write->queue;
  const auto context = ask<cl_context>(cl.clGetCommandQueueInfo, queue, CL_QUEUE_CONTEXT);
  cl_event marker = nullptr;
  enqueueNothing(cl, queue, waits, waitList, &marker);
  const cl_event hold = marker ? createOwnUserEvent(context) : nullptr;
  const cl_event both[] = {marker, hold};
  const cl_int result = hold ? enqueue(2, both) : enqueue(waits, waitList);
  if (!hold || result != CL_SUCCESS) {
    if (hold) completeOwnUserEvent(hold, [] {});
    if (marker) cl.clReleaseEvent(marker);
    return result;
  }
  write->held = write->late = true;
  write->start = [write, queue, marker, hold] {
    driver().clSetEventCallback(marker, CL_COMPLETE, markerEnded, new Waiting{write, hold});
    driver().clReleaseEvent(marker);
    driver().clFlush(queue);
  };
  return result;
}

void recordSourceOf(Transfer& write) {
  std::vector<uint8_t> storage;
  record::carbonRefillTransfer(reinterpret_cast<cl_transfer>(&write), write.view.size(),
                               write.view.packed(storage).data());
}

}  // namespace carbon::opencl
