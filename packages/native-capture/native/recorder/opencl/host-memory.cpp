#include "recorder/opencl/host-memory.h"

#include <map>

#include "core/opencl/queries.h"
#include "opencl/hooks.h"
#include "recorder/opencl/changed-runs.h"

namespace carbon::opencl {

struct HostMemory {
  cl_mem owner;
  std::span<const uint8_t> bytes;
  /** Empty while the device may have changed the bytes. */
  std::vector<uint8_t> copy;
  /** Commands that use it and are not known to have finished. */
  size_t users = 0;
  int mappings = 0;
  /** The program's. With none, it may free the bytes as soon as the device is done. */
  int references = 1;
};

namespace {

struct Use {
  std::shared_ptr<HostMemory> memory;
  cl_event event;
};

struct Watched {
  /** No driver function is called under it. */
  std::mutex mutex;
  std::map<cl_mem, std::weak_ptr<HostMemory>> memories;
  std::map<cl_kernel, std::map<cl_uint, std::weak_ptr<HostMemory>>> arguments;
  std::vector<Use> uses;
  /** Held while `uses` is being examined, so that no thread returns to the program before the copies are taken. */
  std::mutex noticing;
};

Watched& watched = *new Watched;
std::atomic<bool> anyWatched = false;

void forget(cl_mem, void* held) {
  const std::unique_ptr<std::shared_ptr<HostMemory>> memory(static_cast<std::shared_ptr<HostMemory>*>(held));
  const std::lock_guard lock(watched.mutex);
  (*memory)->bytes = {};
}

void countReference(cl_mem object, int change) {
  const auto memory = hostMemoryOf(object);
  if (!memory) return;
  const std::lock_guard lock(watched.mutex);
  memory->references += change;
}

}  // namespace

void watchHostMemory(cl_mem memory, const void* start, size_t size) {
  if (!start) return shareHostMemory(memory, nullptr);
  const std::span bytes(static_cast<const uint8_t*>(start), size);
  auto* held = new std::shared_ptr<HostMemory>(new HostMemory{memory, bytes, {bytes.begin(), bytes.end()}});
  driver().clSetMemObjectDestructorCallback(memory, forget, held);
  const std::lock_guard lock(watched.mutex);
  watched.memories[memory] = *held;
  anyWatched = true;
}

void shareHostMemory(cl_mem memory, cl_mem parent) {
  if (!anyWatched) return;
  const auto shared = hostMemoryOf(parent);
  const std::lock_guard lock(watched.mutex);
  watched.memories[memory] = shared;
  if (shared) shared->references++;
}

void noteKernelArgument(cl_kernel kernel, cl_uint index, cl_mem memory) {
  if (!anyWatched) return;
  const auto given = hostMemoryOf(memory);
  const std::lock_guard lock(watched.mutex);
  watched.arguments[kernel][index] = given;
}

std::shared_ptr<HostMemory> hostMemoryOf(cl_mem memory) {
  if (!anyWatched) return nullptr;
  const std::lock_guard lock(watched.mutex);
  const auto found = watched.memories.find(memory);
  return found == watched.memories.end() ? nullptr : found->second.lock();
}

std::vector<std::shared_ptr<HostMemory>> hostMemoryOf(cl_kernel kernel) {
  std::vector<std::shared_ptr<HostMemory>> memories;
  if (!anyWatched) return memories;
  const std::lock_guard lock(watched.mutex);
  for (const auto& [index, memory] : watched.arguments[kernel]) memories.push_back(memory.lock());
  return memories;
}

void beginUse(HostMemory& memory) {
  const std::lock_guard lock(watched.mutex);
  if (!memory.copy.empty() && !memory.bytes.empty()) {
    const ChangedRuns changed(memory.copy, memory.bytes);
    if (!changed.runs.empty()) {
      record::carbonWriteHostMemory(memory.owner, cl_uint(changed.runs.size()), changed.runs.data(),
                                    changed.bytes.size(), changed.bytes.data());
    }
  }
  memory.copy.clear();
  memory.users++;
}

void endUse(const std::shared_ptr<HostMemory>& memory, cl_event event) {
  if (event) driver().clRetainEvent(event);
  const std::lock_guard lock(watched.mutex);
  watched.uses.push_back({memory, event});
}

void countMapping(cl_mem memory, int change) {
  const auto mapped = hostMemoryOf(memory);
  const std::lock_guard lock(watched.mutex);
  if (mapped) mapped->mappings += change;
}

void noticeIdleHostMemory() {
  if (!anyWatched) return;
  const std::lock_guard noticing(watched.noticing);
  std::unique_lock lock(watched.mutex);
  std::vector<Use> uses = std::move(watched.uses);
  lock.unlock();
  std::erase_if(uses, [](const Use& use) {
    if (use.event) {
      if (ask<cl_int>(driver().clGetEventInfo, use.event, CL_EVENT_COMMAND_EXECUTION_STATUS) > CL_COMPLETE)
        return false;
      driver().clReleaseEvent(use.event);
    }
    const std::lock_guard again(watched.mutex);
    HostMemory& memory = *use.memory;
    if (--memory.users == 0 && !memory.mappings && memory.references > 0)
      memory.copy.assign(memory.bytes.begin(), memory.bytes.end());
    return true;
  });
  lock.lock();
  watched.uses.insert(watched.uses.end(), uses.begin(), uses.end());
}

void before::clRetainMemObject(cl_mem memobj) { countReference(memobj, 1); }
void before::clReleaseMemObject(cl_mem memobj) { countReference(memobj, -1); }

void after::clCloneKernel(cl_kernel source_kernel, cl_int*, cl_kernel result) {
  const std::lock_guard lock(watched.mutex);
  if (anyWatched && result) watched.arguments[result] = watched.arguments[source_kernel];
}

}  // namespace carbon::opencl
