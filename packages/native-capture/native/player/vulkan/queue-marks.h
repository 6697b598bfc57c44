#pragma once

#include <chrono>
#include <vector>

#include "vulkan/types.h"

namespace carbon::vulkan {

struct Device;

/** Fences of the player's own, which tell without blocking when the work that came before them has finished. */
class QueueMarks {
 public:
  /** Marks `queue`, or else each of the device's queues. */
  explicit QueueMarks(Device& device, VkQueue queue = nullptr);
  QueueMarks(const QueueMarks&) = delete;
  ~QueueMarks();

  bool reached() const;
  /** Waits no longer than the options allow. */
  void wait(const char* what) const;

  /** Frees the fences of marks that are gone and have since been reached. */
  static void collect(Device& device);

 private:
  Device& device_;
  std::vector<VkFence> fences_;
};

}  // namespace carbon::vulkan
