#pragma once

#include <mutex>
#include <unordered_map>

#include "recorder/vulkan/allocation.h"
#include "recorder/vulkan/work-marks.h"

namespace carbon::vulkan {

/** The link of this type, if it really imports something. */
template <class Import>
const Import* findImport(const VkMemoryAllocateInfo& info) {
  const Import* link = findLink<Import>(info.pNext);
  return link && link->handleType ? link : nullptr;
}

/**
 * Keeps one device's mapped memory and the trace in step; docs/memory-tracking.md explains how. Any thread may call it.
 * Only `noteNewFlags` is reached from a vkCmd call, and it takes no lock.
 */
class MemoryTracker {
 public:
  explicit MemoryTracker(Device& device);

  /** A bit for each memory type that really has all of `properties`. */
  uint32_t typesWith(VkMemoryPropertyFlags properties) const;

  /** Maps new memory, if the host can see it, and zeroes it unless it is imported by descriptor. */
  VkResult add(VkDeviceMemory memory, const VkMemoryAllocateInfo& info);
  /** Begins to watch memory that was imported. Call it once the memory has its id. */
  void publish(VkDeviceMemory memory);
  /** From now on, something outside the API may write the memory. */
  void share(VkDeviceMemory memory);
  void remove(VkDeviceMemory memory);
  VkResult map(VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size, void** pointer);
  void unmap(VkDeviceMemory memory);
  void flush(const VkMappedMemoryRange& range);
  void pull(VkDeviceMemory memory);

  void bind(VkDeviceMemory memory, const HandleTable::Entry& resource, Range range);
  void unbind(VkDeviceMemory memory, const HandleTable::Entry& resource);
  void bindSparse(VkDeviceMemory memory, Range range);
  void noteNewFlags() { context_.flagChanges++; }
  void noteAddresses(Range addresses);

  /** Before anything that lets the device read. */
  void push();
  void submit(VkQueue queue, std::span<const Batch> batches, VkFence fence);
  void submitSparse(VkQueue queue, std::span<const Batch> batches);
  void afterSubmit(VkQueue queue);
  /** After a wait or poll. `saw` tells the clocks what it showed, and returns whether that may include new writes. */
  void pullIf(const std::function<bool(QueueClocks&)>& saw);
  void pullAfterHostCopy();

 private:
  template <class Action>
  void with(VkDeviceMemory memory, Action action);
  void track(Allocation& allocation);
  /** `queue` is one that the calling thread may use, or null. */
  void pushAll(VkQueue queue);
  bool settle(const Allocation& allocation, VkQueue queue);
  void pullAll();
  void awaitMarks();

  Device& device_;
  VkPhysicalDeviceMemoryProperties properties_;
  std::mutex mutex_;
  TrackingContext context_;
  QueueClocks clocks_;
  /** Memory that is or may come to be shared, with the work that was submitted before it and so cannot write it. */
  std::unordered_map<const Allocation*, QueueClocks::Clock> external_;
  /** Follows every submit while there is such memory: only the thread that submits may use a queue. */
  WorkMarks marks_{device_, clocks_};
  std::unordered_map<VkDeviceMemory, Allocation> allocations_;
  /** Those that may be open, in the order of their first map, which keeps traces alike from run to run. */
  std::vector<Allocation*> open_;
};

}  // namespace carbon::vulkan
