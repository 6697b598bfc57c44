#include "core/opencl/enqueue-nothing.h"
#include "core/opencl/svm-access.h"
#include "opencl/overrides.h"
#include "player/opencl/transfers.h"

namespace carbon::opencl {
namespace {

/** Throws unless the bytes at the call's pointer of this index lie in their allocation. */
void requireInside(Player& player, const Decoding& d, size_t index, const void* start, size_t size) {
  const std::span<const uint8_t> all = player.svm.at(d.pointers.at(index)).bytes;
  if (size > size_t(all.data() + all.size() - static_cast<const uint8_t*>(start))) {
    throw CallError("it reaches past the end of cl_svm " + std::to_string(d.pointers[index]));
  }
}

}  // namespace

void* instead::clSVMAlloc(Player& player, Decoding& d, cl_context context, cl_svm_mem_flags flags, size_t size,
                          cl_uint alignment, cl_ulong address) {
  return player.svm.allocate(d.result, context, flags, size, alignment, address);
}

void instead::clSVMFree(Player& player, Decoding& d, cl_context, void* pointer) {
  if (pointer && pointer == player.svm.at(d.pointers[0]).bytes.data()) player.svm.free(d.pointers[0]);
}

cl_int instead::clEnqueueSVMFree(Player& player, Decoding& d, cl_command_queue queue, cl_uint, void**,
                                 Callback<cl_command_queue, cl_uint, void**, void*>, void*, cl_uint waits,
                                 const cl_event* waitList, cl_event* event, cl_bool byCallback) {
  cl_event made;
  if (const cl_int error = enqueueNothing(player.cl(), queue, waits, waitList, &made)) return error;
  for (const uint64_t id : d.pointers) {
    if (id) player.svm.keepUntil(id, made);
    if (id && !byCallback) player.svm.free(id);
  }
  event ? void(*event = made) : void(player.cl().clReleaseEvent(made));
  return CL_SUCCESS;
}

cl_int instead::clSetKernelArgSVMPointer(Player& player, Decoding& d, cl_kernel kernel, cl_uint index,
                                         const void* pointer) {
  if (d.pointsOutsideSvm) throw FatalError("the argument points outside SVM, to memory that is not in the trace");
  return required(player.cl().clSetKernelArgSVMPointer)(kernel, index, pointer);
}

cl_int instead::clSetKernelExecInfo(Player& player, Decoding& d, cl_kernel kernel, cl_kernel_exec_info name,
                                    size_t size, const void* value) {
  if (name == CL_KERNEL_EXEC_INFO_SVM_PTRS) size = d.uploaded.size;
  d.expect("param_value", d.uploaded.size, size);
  return required(player.cl().clSetKernelExecInfo)(kernel, name, size, value);
}

/** It is only a hint, and a driver may refuse it for memory that it did not allocate. */
cl_int instead::clEnqueueSVMMigrateMem(Player& player, Decoding& d, cl_command_queue queue, cl_uint count,
                                       const void** pointers, const size_t* sizes, cl_mem_migration_flags flags,
                                       cl_uint waits, const cl_event* waitList, cl_event* event) {
  if (std::ranges::any_of(d.pointers, [&](uint64_t id) { return !id || player.svm.at(id).pinned; })) {
    return enqueueNothing(player.cl(), queue, waits, waitList, event);
  }
  return required(player.cl().clEnqueueSVMMigrateMem)(queue, count, pointers, sizes, flags, waits, waitList, event);
}

cl_int instead::clEnqueueSVMMemFill(Player& player, Decoding& d, cl_command_queue queue, void* start,
                                    const void* pattern, size_t patternSize, size_t size, cl_uint waits,
                                    const cl_event* waitList, cl_event* event) {
  if (!start) return enqueueNothing(player.cl(), queue, waits, waitList, event);
  requireInside(player, d, 0, start, size);
  pattern = d.relocated(bytesAt(pattern, patternSize)).start;
  return required(player.cl().clEnqueueSVMMemFill)(queue, start, pattern, patternSize, size, waits, waitList, event);
}

cl_int instead::clEnqueueSVMMemcpy(Player& player, Decoding& d, cl_command_queue queue, cl_bool, void* target,
                                   const void* source, size_t size, cl_uint waits, const cl_event* waitList,
                                   cl_event* event, const void*, uint64_t pending, cl_ulong hash) {
  if (target) requireInside(player, d, 0, target, size);
  if (source) requireInside(player, d, 1, source, size);
  const auto copy = [&](void* to, const void* from, cl_uint count, const cl_event* list, cl_event* made) {
    return required(player.cl().clEnqueueSVMMemcpy)(queue, CL_FALSE, to, from, size, count, list, made);
  };
  if (target && !source) {
    return playWrite(player, d, queue, size, waits, waitList, event, pending,
                     [&](const void* bytes, cl_uint count, const cl_event* list, cl_event* made) {
                       return copy(target, bytes, count, list, made);
                     });
  }
  const auto transfer = source && !target ? newRead(size) : std::make_shared<Transfer>();
  const cl_int result = source ? copy(target ? target : transfer->view.start, source, waits, waitList, &transfer->event)
                               : enqueueNothing(player.cl(), queue, waits, waitList, &transfer->event);
  return beginTransfer(player, result, transfer, event, pending, hash);
}

cl_int instead::clEnqueueSVMMap(Player& player, Decoding& d, cl_command_queue queue, cl_bool, cl_map_flags flags,
                                void* start, size_t size, cl_uint waits, const cl_event* waitList, cl_event* event,
                                uint64_t mapped, uint64_t pending, cl_ulong hash) {
  const auto mapping = newMapping();
  const std::span<uint8_t> all = start ? player.svm.at(d.pointers[0]).bytes : std::span<uint8_t>();
  size = std::min(size, size_t(all.data() + all.size() - static_cast<uint8_t*>(start)));
  mapping->view = HostView::ofBytes(start, size);
  // The player's own pages need no map.
  mapping->needsUnmap = start && !player.svm.at(d.pointers[0]).pinned;
  const cl_int result = mapping->needsUnmap ? required(player.cl().clEnqueueSVMMap)(queue, CL_FALSE, flags, start, size,
                                                                                    waits, waitList, &mapping->event)
                                            : enqueueNothing(player.cl(), queue, waits, waitList, &mapping->event);
  if (result == CL_SUCCESS) player.mappings[mapped] = mapping;
  return beginTransfer(player, result, mapping, event, pending, hash);
}

cl_int instead::clEnqueueSVMUnmap(Player& player, Decoding& d, cl_command_queue queue, void*, cl_uint waits,
                                  const cl_event* waitList, cl_event* event) {
  // Drivers forgive an unmap of what is not mapped.
  const auto mapping = d.mappingId ? takeMapping(player, d.mappingId) : nullptr;
  if (!mapping || !mapping->needsUnmap) return enqueueNothing(player.cl(), queue, waits, waitList, event);
  return required(player.cl().clEnqueueSVMUnmap)(queue, mapping->view.start, waits, waitList, event);
}

void instead::carbonPlaceInSVM(Player& player, Decoding& d, cl_mem buffer, void* start) {
  const Driver& cl = player.cl();
  const auto size = ask<size_t>(cl.clGetMemObjectInfo, buffer, CL_MEM_SIZE);
  requireInside(player, d, 0, start, size);
  cl_int error;
  const cl_mem placed =
      cl.clCreateBuffer(ask<cl_context>(cl.clGetMemObjectInfo, buffer, CL_MEM_CONTEXT),
                        ask<cl_mem_flags>(cl.clGetMemObjectInfo, buffer, CL_MEM_FLAGS), size, start, &error);
  require(error, "making the buffer");
  player.hostMemory.erase(buffer);
  player.replace(d.lastId, placed, cl.clRetainMemObject, cl.clReleaseMemObject);
}

void instead::carbonWriteSVM(Player& player, Decoding& d, uint64_t id, cl_uint count, const cl_buffer_region* runs,
                             size_t size, const void* data) {
  const auto& allocation = player.svm.at(id);
  const HostView view = HostView::ofBytes(allocation.bytes.data(), allocation.bytes.size());
  const auto write = [&] { writeRuns(player, d, view, {runs, runs ? count : 0}, bytesAt(data, data ? size : 0)); };
  require(accessSvm(player.cl(), allocation.context, view.start, view.size(), write), "the map");
}

void instead::carbonCheckSVM(Player& player, Decoding&, uint64_t id, cl_ulong hash) {
  const auto& allocation = player.svm.at(id);
  if (!player.finishQueues() || !player.session.options.check) return;
  const bool same = player.svm.matches(HostView::ofBytes(allocation.bytes.data(), allocation.bytes.size()), hash);
  player.session.checked(same, "cl_svm " + std::to_string(id));
}

void instead::carbonFetchSVM(Player& player, Decoding& d, cl_context context, void* start, size_t size) {
  if (!start) throw CallError("there is no such allocation");
  if (!player.session.host) requireInside(player, d, 0, start, size);
  std::vector<uint8_t> bytes(size);
  require(accessSvm(player.cl(), context, start, size, [&] { memcpy(bytes.data(), start, size); }), "the map");
  player.svm.toRecorded(bytes);
  player.session.fetched(bytesAt(bytes.data(), size));
}

}  // namespace carbon::opencl
