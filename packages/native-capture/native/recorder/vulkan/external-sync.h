#pragma once

#include <mutex>
#include <unordered_map>

#include "recorder/vulkan/queue-clocks.h"

namespace carbon::vulkan {

/**
 * Makes a trace replay without whoever shares the device's semaphores and fences. It follows the state that each will
 * have in a replay. Where an outsider's signal, wait or reset would be missed, it records an ordinary call that has the
 * same effect. It also waits at each hand-over, so that shared memory is recorded as the signal left it.
 */
class ExternalSync {
 public:
  explicit ExternalSync(Device& device) : device_(device) {}

  /** Stand-ins for calls that name no queue go to the latest one. */
  void noteQueue(VkQueue queue);
  /** Begins to follow a semaphore or a fence. `value` is 1 for one that is signalled, unless it is a timeline. */
  void add(const void* object, bool timeline, uint64_t value);
  void remove(const void* object);
  /** The program's own call gives it this value. */
  void set(const void* object, uint64_t value);
  void resetFence(VkFence fence);
  /** From now on an outsider can reach it. A temporary import lasts until the next wait or reset. */
  void share(const void* object, bool temporary);

  void beforeSubmit(VkQueue queue, std::span<const Batch> batches, VkFence fence);
  /** Waits for the queue if an outsider could learn from that submit that its work is done. */
  void afterSubmit(VkQueue queue);
  void beforePresent(VkQueue queue, const VkPresentInfoKHR& info);

  /** The host has seen these. Call them before the call that saw it is recorded. */
  void sawTimeline(VkSemaphore semaphore, uint64_t value);
  void sawFence(VkFence fence);
  /** Exporting a sync file takes the semaphore's signal. */
  void exportedSyncFile(VkSemaphore semaphore, int file);

 private:
  struct Payload {
    bool timeline = false;
    uint64_t value = 0;
    bool permanent = false, temporary = false;
    /** The last to signal it. */
    VkQueue queue = nullptr;

    bool shared() const { return permanent || temporary; }
  };

  void awaitOutsiders(VkQueue queue, std::span<const Batch> batches);
  void recordSignal(VkQueue queue, VkSemaphore semaphore, Payload& payload, uint64_t value);
  void recordWait(VkQueue queue, VkSemaphore semaphore);
  void noteMissedWait(VkSemaphore semaphore);

  Device& device_;
  std::mutex mutex_;
  std::unordered_map<const void*, Payload> payloads_;
  VkQueue latestQueue_ = nullptr;
  /** By queue: a shared object that the submit in progress signals. */
  std::unordered_map<VkQueue, std::string> handingOver_;
};

}  // namespace carbon::vulkan
