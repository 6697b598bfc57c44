#include "player/opencl/transfers.h"

#include <utility>

#include "opencl/overrides.h"

namespace carbon::opencl {
namespace {

void letGo(Player& player, Transfer& write) {
  if (!write.hold) return;
  player.cl().clSetUserEventStatus(write.hold, CL_COMPLETE);
  player.cl().clReleaseEvent(std::exchange(write.hold, nullptr));
  player.unsetEvents--;
}

void finishTransfer(Player& player, Transfer& transfer, uint64_t hash) {
  letGo(player, transfer);
  const bool succeeded = player.await(transfer.event);
  player.cl().clReleaseEvent(transfer.event);
  if (hash && player.session.options.check)
    player.session.checked(succeeded && player.svm.matches(transfer.view, hash), transfer.subject);
}

size_t sizeOf(size_t rowSize, size_t rows, size_t slices) {
  size_t size;
  if (__builtin_mul_overflow(rowSize, rows, &size) || __builtin_mul_overflow(size, slices, &size)) size = SIZE_MAX;
  return size;
}

const size_t* given(const size_t* region) {
  if (!region) throw CallError("the region is null");
  return region;
}

size_t sizeOfRectangle(const size_t* region) { return sizeOf(given(region)[0], region[1], region[2]); }

size_t sizeInImage(Player& player, cl_mem image, const size_t* region) {
  return sizeOf(sizeOfRectangle(region), ask<size_t>(player.cl().clGetImageInfo, image, CL_IMAGE_ELEMENT_SIZE), 1);
}

std::shared_ptr<Transfer> reading(Player& player, cl_mem memory, size_t size) {
  // Some drivers count an image's size otherwise, so this only keeps out the absurd.
  if (size / kLargestElement > ask<size_t>(player.cl().clGetMemObjectInfo, memory, CL_MEM_SIZE)) {
    throw CallError("it reads more than the object holds");
  }
  return newRead(size);
}

std::shared_ptr<Transfer> pendingTransfer(Player& player, uint64_t id) {
  const auto found = player.pending.find(id);
  if (found == player.pending.end()) throw CallError("cl_transfer " + std::to_string(id) + " does not exist");
  return found->second;
}

constexpr size_t kNoOffset[3] = {};

}  // namespace

cl_int beginTransfer(Player& player, cl_int result, std::shared_ptr<Transfer> transfer, cl_event* event,
                     uint64_t pending, uint64_t hash) {
  if (result != CL_SUCCESS) return result;
  if (event) player.cl().clRetainEvent(*event = transfer->event);
  if (!pending) {
    finishTransfer(player, *transfer, hash);
    return result;
  }
  if (!player.session.call.added) transfer->subject += " by call " + std::to_string(player.session.call.number);
  player.pending[pending] = std::move(transfer);
  return result;
}

std::shared_ptr<Transfer> newRead(size_t size) {
  auto transfer = std::make_shared<Transfer>();
  transfer->bytes.resize(size);
  transfer->view = HostView::ofBytes(transfer->bytes.data(), size);
  transfer->subject = "what was read";
  return transfer;
}

cl_int playWrite(Player& player, Decoding& d, cl_command_queue queue, size_t size, cl_uint waits,
                 const cl_event* waitList, cl_event* event, uint64_t pending, const EnqueueWrite& enqueue) {
  const Driver& cl = player.cl();
  const auto write = std::make_shared<Transfer>();
  std::vector<cl_event> list(waitList, waitList + (waitList ? waits : 0));
  if (pending && !d.uploaded.start) {
    const auto device = ask<cl_device_id>(cl.clGetCommandQueueInfo, queue, CL_QUEUE_DEVICE);
    if (size > ask<cl_ulong>(cl.clGetDeviceInfo, device, CL_DEVICE_MAX_MEM_ALLOC_SIZE))
      throw CallError("it writes more than any object holds");
    write->bytes.resize(size);
    write->hold = cl.clCreateUserEvent(ask<cl_context>(cl.clGetCommandQueueInfo, queue, CL_QUEUE_CONTEXT), nullptr);
    list.push_back(write->hold);
    player.unsetEvents += write->hold != nullptr;
  } else {
    d.expect("ptr", d.uploaded.size, size);
    if (pending) write->bytes.assign(d.uploaded.start, d.uploaded.start + size);
  }
  // A write that is waited for can use the call's own bytes.
  write->view = HostView::ofBytes(pending ? write->bytes.data() : d.uploaded.start, size);
  const cl_int result =
      enqueue(write->view.start, cl_uint(list.size()), list.empty() ? nullptr : list.data(), &write->event);
  if (result != CL_SUCCESS) letGo(player, *write);
  return beginTransfer(player, result, write, event, pending, 0);
}

void writeRuns(Player& player, Decoding& d, const HostView& view, std::span<const cl_buffer_region> runs, Bytes bytes) {
  // The recorder compared the memory while the device was idle, of which the program may not have known.
  player.finishQueues();
  for (const auto [origin, size] : runs) {
    if (size > bytes.size || origin > view.size() || size > view.size() - origin)
      throw CallError("a run lies outside the memory or the data");
    const size_t head = std::min(size, -origin % sizeof(void*));
    view.write(origin, bytes.start, head);
    view.write(origin + head, d.relocated({bytes.start + head, size - head}).start, size - head);
    bytes = {bytes.start + size, bytes.size - size};
  }
}

cl_int instead::clEnqueueReadBuffer(Player& player, Decoding&, cl_command_queue queue, cl_mem buffer, cl_bool,
                                    size_t offset, size_t size, void*, cl_uint waits, const cl_event* waitList,
                                    cl_event* event, uint64_t pending, cl_ulong hash) {
  const auto read = reading(player, buffer, size);
  const cl_int result = player.cl().clEnqueueReadBuffer(queue, buffer, CL_FALSE, offset, size, read->view.start, waits,
                                                        waitList, &read->event);
  return beginTransfer(player, result, read, event, pending, hash);
}

cl_int instead::clEnqueueWriteBuffer(Player& player, Decoding& d, cl_command_queue queue, cl_mem buffer, cl_bool,
                                     size_t offset, size_t size, const void*, cl_uint waits, const cl_event* waitList,
                                     cl_event* event, uint64_t pending) {
  return playWrite(player, d, queue, size, waits, waitList, event, pending,
                   [&](const void* bytes, cl_uint count, const cl_event* list, cl_event* made) {
                     return player.cl().clEnqueueWriteBuffer(queue, buffer, CL_FALSE, offset, size, bytes, count, list,
                                                             made);
                   });
}

cl_int instead::clEnqueueReadBufferRect(Player& player, Decoding&, cl_command_queue queue, cl_mem buffer, cl_bool,
                                        const size_t* origin, const size_t*, const size_t* region, size_t rowPitch,
                                        size_t slicePitch, size_t, size_t, void*, cl_uint waits,
                                        const cl_event* waitList, cl_event* event, uint64_t pending, cl_ulong hash) {
  const auto read = reading(player, buffer, sizeOfRectangle(region));
  const cl_int result =
      player.cl().clEnqueueReadBufferRect(queue, buffer, CL_FALSE, origin, kNoOffset, region, rowPitch, slicePitch, 0,
                                          0, read->view.start, waits, waitList, &read->event);
  return beginTransfer(player, result, read, event, pending, hash);
}

cl_int instead::clEnqueueWriteBufferRect(Player& player, Decoding& d, cl_command_queue queue, cl_mem buffer, cl_bool,
                                         const size_t* origin, const size_t*, const size_t* region, size_t rowPitch,
                                         size_t slicePitch, size_t, size_t, const void*, cl_uint waits,
                                         const cl_event* waitList, cl_event* event, uint64_t pending) {
  return playWrite(player, d, queue, sizeOfRectangle(region), waits, waitList, event, pending,
                   [&](const void* bytes, cl_uint count, const cl_event* list, cl_event* made) {
                     return player.cl().clEnqueueWriteBufferRect(queue, buffer, CL_FALSE, origin, kNoOffset, region,
                                                                 rowPitch, slicePitch, 0, 0, bytes, count, list, made);
                   });
}

cl_int instead::clEnqueueReadImage(Player& player, Decoding&, cl_command_queue queue, cl_mem image, cl_bool,
                                   const size_t* origin, const size_t* region, size_t, size_t, void*, cl_uint waits,
                                   const cl_event* waitList, cl_event* event, uint64_t pending, cl_ulong hash) {
  const auto read = reading(player, image, sizeInImage(player, image, region));
  const cl_int result = player.cl().clEnqueueReadImage(queue, image, CL_FALSE, origin, region, 0, 0, read->view.start,
                                                       waits, waitList, &read->event);
  return beginTransfer(player, result, read, event, pending, hash);
}

cl_int instead::clEnqueueWriteImage(Player& player, Decoding& d, cl_command_queue queue, cl_mem image, cl_bool,
                                    const size_t* origin, const size_t* region, size_t, size_t, const void*,
                                    cl_uint waits, const cl_event* waitList, cl_event* event, uint64_t pending) {
  return playWrite(player, d, queue, sizeInImage(player, image, region), waits, waitList, event, pending,
                   [&](const void* bytes, cl_uint count, const cl_event* list, cl_event* made) {
                     return player.cl().clEnqueueWriteImage(queue, image, CL_FALSE, origin, region, 0, 0, bytes, count,
                                                            list, made);
                   });
}

void instead::carbonRefillTransfer(Player& player, Decoding& d, uint64_t transfer, size_t size, const void* data) {
  const auto write = pendingTransfer(player, transfer);
  if (size > write->view.size()) throw CallError("there are more bytes than the write has");
  if (data) write->view.write(0, d.relocated(bytesAt(data, size)).start, size);
  letGo(player, *write);
}

void instead::carbonFinishTransfer(Player& player, Decoding&, uint64_t transfer, cl_ulong hash) {
  finishTransfer(player, *pendingTransfer(player, transfer), hash);
  player.pending.erase(transfer);
}

}  // namespace carbon::opencl
