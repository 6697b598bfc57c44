// Which bytes lie behind each memory object, SVM pointer and kernel argument.
#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "opencl/types.h"

namespace carbon::opencl {

struct Transfer;

/** A buffer or image with all that was made from it, or an SVM allocation with the buffers over it. */
struct Storage {
  /** Null for SVM. */
  cl_mem owner = nullptr;
  /** Set for SVM. */
  cl_context context = nullptr;
  /** Where the bytes are, if they have an address that the program knows. Empty once they have been freed. */
  std::span<uint8_t> bytes;
  bool fineGrained = false;
  bool atomics = false;
  /** The program's. With none, it may free the bytes as soon as the device is done. */
  int references = 1;
  std::vector<std::shared_ptr<Transfer>> mappings;

  // For host-memory.cpp.
  bool watched = false;
  std::vector<uint8_t> copy;
  /** The device, or a mapping, may have changed the bytes since `copy` was taken. */
  bool stale = false;
  /** Commands that use it and are not known to have finished. */
  size_t users = 0;

  cl_svm svm() const { return context ? reinterpret_cast<cl_svm>(bytes.data()) : nullptr; }
};

using Storages = std::vector<std::shared_ptr<Storage>>;

/** Guards the members of every `Storage`. No driver function is called under it. */
std::unique_lock<std::recursive_mutex> lockStorage();

/** For a new object, or a new SVM allocation. */
void addStorage(const std::shared_ptr<Storage>& storage);
/** For a sub-buffer, an image in a buffer, or a buffer over SVM. */
void shareStorage(cl_mem memory, std::shared_ptr<Storage> storage);
/** Returns the bytes that it had, which are about to be freed. */
std::span<uint8_t> removeBytes(Storage& storage);

/** Each gives null if there is none. */
std::shared_ptr<Storage> storageOf(cl_mem memory);
std::shared_ptr<Storage> svmAt(const void* pointer);
/** Those whose `bytes` overlap these. */
Storages storagesIn(std::span<const uint8_t> bytes);

bool anySvm();
/** A quick test, which is true of all addresses between the lowest and the highest that SVM has ever had. */
bool mayPointToSvm(uintptr_t address);
Storages svmOf(cl_context context);

/** `storage` is null for an argument that is not memory. */
void noteKernelArgument(cl_kernel kernel, cl_uint index, std::shared_ptr<Storage> storage);
void noteIndirectSvm(cl_kernel kernel, Storages storages);
/** For a new kernel, which may have the handle of a dead one. */
void forgetKernel(cl_kernel kernel);
/** What the kernel's arguments and its `CL_KERNEL_EXEC_INFO_SVM_PTRS` name. */
Storages storagesOf(cl_kernel kernel);

}  // namespace carbon::opencl
