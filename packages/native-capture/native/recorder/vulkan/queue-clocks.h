#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "recorder/vulkan/owners.h"

namespace carbon::vulkan {

/** One batch of a submission, in any of its spellings. */
struct Batch {
  struct Point {
    VkSemaphore semaphore;
    /** Means nothing for a binary semaphore. */
    uint64_t value;
    /** It covers every stage, so it orders all of the batch's work. */
    bool whole;
  };
  std::vector<Point> waits;
  std::vector<Point> signals;
  bool hasWork;
};

/**
 * Knows whether the program has seen all of a device's work finish. It goes by the waits in the trace and does not ask
 * the driver, because a replay repeats just those waits. Where it cannot tell, the work counts as unfinished.
 * The caller serialises all calls. Each `saw` function returns whether the device may have shown new writes.
 */
class QueueClocks {
 public:
  explicit QueueClocks(const Device& device) : device_(device) {}

  bool idle() const { return covers(finished_, submitted_); }

  /** Whether all work has finished or is held, that is, stands behind a wait for a timeline that nothing signals yet.
   */
  bool quiet();
  bool isHeld(VkFence fence);
  bool hasFinished(VkFence fence);

  void submit(VkQueue queue, std::span<const Batch> batches, VkFence fence);
  void reset(VkFence fence);
  bool sawFence(VkFence fence);
  bool sawTimeline(VkSemaphore semaphore, uint64_t value);
  bool sawIdle(VkQueue queue);
  bool sawIdle() { return finish(submitted_); }

 private:
  /** For each queue, how many of its batches come before some moment. */
  using Clock = std::vector<uint64_t>;

  /** What has finished once a fence or semaphore reaches each value. */
  struct Signals : ObjectState {
    std::map<uint64_t, Clock> at;
    uint64_t seen = 0;
    /** The highest value that any batch signals. */
    uint64_t promised = 0;
  };

  /** A wait that was submitted before its signal. */
  struct Hold {
    size_t queue;
    /** The batches of that queue that come before it. */
    uint64_t after;
    VkSemaphore semaphore;
    uint64_t value;
  };

  static bool covers(const Clock& later, const Clock& earlier);
  static void merge(Clock& into, const Clock& other);
  static const Clock* reached(const Signals* signals, uint64_t value);
  template <class Handle>
  Signals* signalsOf(Kind kind, Handle handle);
  size_t indexOf(VkQueue queue);
  bool finish(const Clock& clock);
  bool isPromised(VkSemaphore semaphore, uint64_t value);
  /** All submitted work that is not held. */
  Clock runnable();

  const Device& device_;
  std::vector<VkQueue> queues_;
  /** By queue: what has finished once that queue is idle. */
  std::vector<Clock> latest_;
  Clock submitted_;
  Clock finished_;
  std::vector<Hold> holds_;
};

}  // namespace carbon::vulkan
