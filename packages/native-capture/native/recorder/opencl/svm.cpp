// Shared virtual memory. A trace names a pointer by its allocation and its offset, and stores each allocation's address
// for the pointers that lie in memory.
#include "core/opencl/svm-access.h"
#include "opencl/hooks.h"
#include "recorder/inexact.h"
#include "recorder/opencl/encoding-rules.h"
#include "recorder/opencl/host-memory.h"

namespace carbon::opencl {
namespace {

using Direction = Transfer::Direction;

/** Every launch may compare this much coarse-grained memory, which a valid program writes only through maps. */
constexpr size_t kMostWatchedBytes = 16 << 20;

/** A pointer may also stand just past the end. */
std::shared_ptr<Storage> allocationOf(const void* pointer) {
  const auto inside = svmAt(pointer);
  return inside || !pointer ? inside : svmAt(static_cast<const uint8_t*>(pointer) - 1);
}

bool isWorthWatching(cl_context context, size_t size) {
  const auto lock = lockStorage();
  for (const auto& other : svmOf(context)) size += other->watched && !other->fineGrained ? other->bytes.size() : 0;
  return size <= kMostWatchedBytes;
}

/** Makes the recorder let go of allocations before the driver can free them, and takes them back if it refuses. */
cl_int freeing(std::span<void* const> pointers, const auto& free) {
  std::vector<std::pair<std::shared_ptr<Storage>, std::span<uint8_t>>> taken;
  for (void* pointer : pointers) {
    const auto lock = lockStorage();
    const auto storage = svmAt(pointer);
    if (storage && storage->bytes.data() == pointer) taken.emplace_back(storage, removeBytes(*storage));
  }
  const cl_int result = free();
  for (const auto& [storage, bytes] : taken) {
    auto lock = lockStorage();
    if (result != CL_SUCCESS) {
      storage->bytes = bytes;
      addStorage(storage);
      continue;
    }
    storage->copy = {};
    const auto mappings = std::exchange(storage->mappings, {});
    lock.unlock();
    for (const auto& mapping : mappings) abandonTransfer(*mapping);
  }
  return result;
}

}  // namespace

void* instead::clSVMAlloc(Record& e, cl_context context, cl_svm_mem_flags flags, size_t size, cl_uint alignment) {
  auto* start = static_cast<uint8_t*>(driver().clSVMAlloc(context, flags, size, alignment));
  if (!start) return nullptr;
  accessSvm(driver(), context, start, size, [&] { memset(start, 0, size); });
  const auto storage = std::make_shared<Storage>();
  storage->context = context;
  storage->bytes = {start, size};
  storage->fineGrained = flags & CL_MEM_SVM_FINE_GRAIN_BUFFER;
  storage->atomics = flags & CL_MEM_SVM_ATOMICS;
  if (storage->fineGrained || (runsOnHost(driver(), context) && isWorthWatching(context, size)))
    watchHostMemory(*storage);
  addStorage(storage);
  e.address = reinterpret_cast<uintptr_t>(start);
  return start;
}

void instead::clSVMFree(Record&, cl_context context, void* pointer) {
  freeing({&pointer, 1}, [&] { return driver().clSVMFree(context, pointer), CL_SUCCESS; });
}

cl_int instead::clEnqueueSVMFree(Record& e, cl_command_queue queue, cl_uint count, void** pointers,
                                 Callback<cl_command_queue, cl_uint, void**, void*> notify, void* data, cl_uint waits,
                                 const cl_event* waitList, cl_event* event) {
  if (!notify) {
    return freeing({pointers, pointers ? count : 0}, [&] {
      return driver().clEnqueueSVMFree(queue, count, pointers, nullptr, data, waits, waitList, event);
    });
  }
  e.by_callback = CL_TRUE;
  using Closure = std::pair<decltype(notify), void*>;
  const auto reached = [](cl_command_queue from, cl_uint size, void** list, void* given) {
    const std::unique_ptr<Closure> own(static_cast<Closure*>(given));
    callProgram([from, program = *own, copy = std::vector(list, list + size)]() mutable {
      program.first(from, cl_uint(copy.size()), copy.data(), program.second);
    });
  };
  auto* closure = new Closure(notify, data);
  const cl_int result = driver().clEnqueueSVMFree(queue, count, pointers, reached, closure, waits, waitList, event);
  if (result != CL_SUCCESS) delete closure;
  return result;
}

cl_int instead::clEnqueueSVMMemcpy(Record& e, cl_command_queue queue, cl_bool blocking, void* target,
                                   const void* source, size_t size, cl_uint waits, const cl_event* waitList,
                                   cl_event* event) {
  const bool toSvm = svmAt(target) != nullptr, fromSvm = svmAt(source) != nullptr;
  const Direction direction = !toSvm ? Direction::read : fromSvm ? Direction::copy : Direction::write;
  const void* host = !toSvm ? target : fromSvm ? nullptr : source;
  const auto enqueue = [&](cl_uint count, const cl_event* list) {
    return driver().clEnqueueSVMMemcpy(queue, CL_FALSE, target, source, size, count, list, event);
  };
  return enqueueTransfer(e, direction, HostView::ofBytes(host, host ? size : 0), blocking, waits, waitList, enqueue,
                         toSvm || fromSvm);
}

cl_int instead::clSetKernelArgSVMPointer(Record&, cl_kernel kernel, cl_uint index, const void* pointer) {
  if (const cl_int error = driver().clSetKernelArgSVMPointer(kernel, index, pointer)) return error;
  const auto storage = allocationOf(pointer);
  if (pointer && !storage) {
    noteInexact(nameOf(Kind::cl_kernel, kernel), "an argument points outside SVM, to memory that is not recorded");
  }
  noteKernelArgument(kernel, index, storage);
  return CL_SUCCESS;
}

cl_int instead::clSetKernelExecInfo(Record&, cl_kernel kernel, cl_kernel_exec_info name, size_t size,
                                    const void* value) {
  const cl_int result = driver().clSetKernelExecInfo(kernel, name, size, value);
  if (result != CL_SUCCESS || name != CL_KERNEL_EXEC_INFO_SVM_PTRS) return result;
  Storages named;
  for (const void* pointer : std::span(static_cast<void* const*>(value), value ? size / sizeof(void*) : 0)) {
    if (auto storage = allocationOf(pointer)) named.push_back(std::move(storage));
  }
  noteIndirectSvm(kernel, std::move(named));
  return result;
}

void encodeSvmPointer(Record& e, const void* pointer, bool mayBeEnd) {
  const auto lock = lockStorage();
  const auto storage = mayBeEnd ? allocationOf(pointer) : svmAt(pointer);
  e.handle(Kind::cl_svm, storage ? storage->svm() : nullptr);
  e.u64(storage ? size_t(static_cast<const uint8_t*>(pointer) - storage->bytes.data()) : pointer != nullptr);
}

void encodeSvmPointers(Record& e, const void* const* pointers, size_t count) {
  e.u64(pointers ? count + 1 : 0);
  for (size_t index = 0; pointers && index < count; index++) encodeSvmPointer(e, pointers[index]);
}

void encodeExecInfo(Record& e, cl_kernel_exec_info name, size_t size, const void* value) {
  const bool holdsPointers = name == CL_KERNEL_EXEC_INFO_SVM_PTRS;
  e.u32(!e.succeeded || !value ? 0 : holdsPointers ? 2 : 1);
  if (!e.succeeded || !value) return;
  if (holdsPointers) return encodeSvmPointers(e, static_cast<void* const*>(value), size / sizeof(void*));
  e.bytes(value, size);
}

}  // namespace carbon::opencl
