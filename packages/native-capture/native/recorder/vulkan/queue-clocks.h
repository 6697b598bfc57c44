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
  /** For each queue, how many of its batches come before some moment. */
  using Clock = std::vector<uint64_t>;

  explicit QueueClocks(const Device& device) : device_(device) {}

  bool idle() const { return covers(finished_, submitted_); }

  const Clock& submitted() const { return submitted_; }

  /**
   * Whether all work submitted after `since` has finished or is held. Held work stands behind a wait for a timeline
   * that nothing signals yet, or that only other held work signals.
   */
  bool quiet(Clock since = {});
  bool isHeld(VkFence fence);
  bool hasFinished(VkFence fence);

  void submit(VkQueue queue, std::span<const Batch> batches, VkFence fence);
  /** A sparse bind says nothing of the queue's earlier work, but it can be held and can signal what others wait for. */
  void bindSparse(VkQueue queue, std::span<const Batch> batches);
  void reset(VkFence fence);
  bool sawFence(VkFence fence);
  bool sawTimeline(VkSemaphore semaphore, uint64_t value);
  bool sawIdle(VkQueue queue);
  bool sawIdle() { return finish(submitted_); }

 private:
  /** What has finished once a fence or semaphore reaches each value. */
  struct Signals : ObjectState {
    std::map<uint64_t, Clock> at;
    uint64_t seen = 0;
    /** The highest value that any batch signals, unless that batch is held. */
    uint64_t promised = 0;
  };

  /** A wait that holds work, or a signal that is held. */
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
  uint64_t valueOf(const Batch::Point& point) const;
  /** Notes the waits and signals of the queue's next batch. Returns whether one of those waits holds it. */
  bool noteHolds(size_t queue, const Batch& batch);
  bool standsBehindHold(const Hold& signal) const;
  void promise(const Hold& signal);
  void releaseHolds();
  /** All submitted work that is not held. */
  Clock runnable();

  const Device& device_;
  std::vector<VkQueue> queues_;
  /** By queue: what has finished once that queue is idle. */
  std::vector<Clock> latest_;
  Clock submitted_;
  Clock finished_;
  std::vector<Hold> holds_;
  std::vector<Hold> heldSignals_;
};

}  // namespace carbon::vulkan
