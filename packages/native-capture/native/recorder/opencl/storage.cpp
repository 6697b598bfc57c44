#include "recorder/opencl/storage.h"

#include <map>
#include <unordered_map>

#include "core/opencl/host-view.h"
#include "opencl/hooks.h"

namespace carbon::opencl {
namespace {

struct KernelMemory {
  std::map<cl_uint, std::shared_ptr<Storage>> arguments;
  Storages indirect;
};

/** An entry for a handle stays until the driver gives the same value to a new object. */
struct Tables {
  std::recursive_mutex mutex;
  std::unordered_map<cl_mem, std::shared_ptr<Storage>> objects;
  std::unordered_map<cl_kernel, KernelMemory> kernels;
  std::map<const uint8_t*, std::shared_ptr<Storage>> svm;
  /** The objects that lie in the program's own memory. */
  Storages inHostMemory;
};

Tables& tables = *new Tables;
std::atomic<uintptr_t> lowestSvm = UINTPTR_MAX, highestSvm = 0;

void countReference(cl_mem memory, int change) {
  const auto lock = lockStorage();
  if (const auto storage = storageOf(memory)) storage->references += change;
}

}  // namespace

std::unique_lock<std::recursive_mutex> lockStorage() { return std::unique_lock(tables.mutex); }

void addStorage(const std::shared_ptr<Storage>& storage) {
  const auto lock = lockStorage();
  if (storage->owner) {
    tables.objects[storage->owner] = storage;
    if (!storage->bytes.empty()) tables.inHostMemory.push_back(storage);
    return;
  }
  const auto address = reinterpret_cast<uintptr_t>(storage->bytes.data());
  tables.svm[storage->bytes.data()] = storage;
  lowestSvm = std::min(lowestSvm.load(), address);
  highestSvm = std::max(highestSvm.load(), address + storage->bytes.size());
}

void shareStorage(cl_mem memory, std::shared_ptr<Storage> storage) {
  const auto lock = lockStorage();
  if (storage) storage->references++;
  tables.objects[memory] = std::move(storage);
}

std::span<uint8_t> removeBytes(Storage& storage) {
  const auto lock = lockStorage();
  if (storage.context) tables.svm.erase(storage.bytes.data());
  std::erase_if(tables.inHostMemory, [&](const auto& each) { return each.get() == &storage; });
  return std::exchange(storage.bytes, {});
}

std::shared_ptr<Storage> storageOf(cl_mem memory) {
  const auto lock = lockStorage();
  const auto found = tables.objects.find(memory);
  return found == tables.objects.end() ? nullptr : found->second;
}

std::shared_ptr<Storage> svmAt(const void* pointer) {
  const auto address = reinterpret_cast<uintptr_t>(pointer);
  if (!mayPointToSvm(address)) return nullptr;
  const auto lock = lockStorage();
  auto found = tables.svm.upper_bound(static_cast<const uint8_t*>(pointer));
  if (found == tables.svm.begin()) return nullptr;
  const auto& [start, storage] = *--found;
  return address - reinterpret_cast<uintptr_t>(start) < storage->bytes.size() ? storage : nullptr;
}

Storages storagesIn(std::span<const uint8_t> bytes) {
  const auto lock = lockStorage();
  Storages found;
  if (auto svm = bytes.empty() ? nullptr : svmAt(bytes.data())) found.push_back(std::move(svm));
  for (const auto& storage : tables.inHostMemory) {
    if (overlap(storage->bytes, bytes)) found.push_back(storage);
  }
  return found;
}

bool anySvm() { return highestSvm != 0; }
bool mayPointToSvm(uintptr_t address) { return address >= lowestSvm && address <= highestSvm; }

Storages svmOf(cl_context context) {
  const auto lock = lockStorage();
  Storages found;
  for (const auto& [start, storage] : tables.svm) {
    if (storage->context == context) found.push_back(storage);
  }
  return found;
}

void noteKernelArgument(cl_kernel kernel, cl_uint index, std::shared_ptr<Storage> storage) {
  const auto lock = lockStorage();
  tables.kernels[kernel].arguments[index] = std::move(storage);
}

void noteIndirectSvm(cl_kernel kernel, Storages storages) {
  const auto lock = lockStorage();
  tables.kernels[kernel].indirect = std::move(storages);
}

Storages storagesOf(cl_kernel kernel) {
  const auto lock = lockStorage();
  const KernelMemory& memory = tables.kernels[kernel];
  Storages found = memory.indirect;
  for (const auto& [index, storage] : memory.arguments) {
    if (storage) found.push_back(storage);
  }
  return found;
}

void forgetKernel(cl_kernel kernel) {
  const auto lock = lockStorage();
  tables.kernels.erase(kernel);
}

void before::clRetainMemObject(cl_mem memobj) { countReference(memobj, 1); }
void before::clReleaseMemObject(cl_mem memobj) { countReference(memobj, -1); }

void after::clCreateKernel(cl_program, const char*, cl_int*, cl_kernel result) { forgetKernel(result); }

void after::clCloneKernel(cl_kernel source_kernel, cl_int*, cl_kernel result) {
  const auto lock = lockStorage();
  if (result) tables.kernels[result] = tables.kernels[source_kernel];
}

}  // namespace carbon::opencl
