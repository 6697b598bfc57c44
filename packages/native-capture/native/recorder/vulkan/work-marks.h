#pragma once

#include "recorder/vulkan/queue-clocks.h"

namespace carbon::vulkan {

/**
 * Fences that the recorder submits behind the program's work, so that any thread can later wait for any queue. The
 * trace holds them as ordinary calls, because a replay must wait at the same places. The caller serialises all calls.
 */
class WorkMarks {
 public:
  WorkMarks(Device& device, QueueClocks& clocks) : device_(device), clocks_(clocks) {}

  /** The calling thread must be free to use `queue`. */
  void add(VkQueue queue);
  /** Waits for each mark that is not held up by a later call. */
  void awaitAll();
  /** Destroys the marks whose work the program has seen finish. */
  void collect();

 private:
  bool finish(VkFence fence);

  Device& device_;
  QueueClocks& clocks_;
  std::vector<VkFence> fences_;
};

}  // namespace carbon::vulkan
