#pragma once

#include <algorithm>
#include <unordered_map>

#include "vulkan/facts.h"

namespace carbon::vulkan {

/** Knows whether submitted work waits for a timeline value that only a later call of the trace can bring. */
class Timelines {
 public:
  void create(VkSemaphore semaphore, uint64_t value) { values_[semaphore] = {0, value}; }
  void destroy(VkSemaphore semaphore) { values_.erase(semaphore); }

  // Binary semaphores are ignored.
  void await(VkSemaphore semaphore, uint64_t value) { raise(semaphore, &Values::awaited, value); }
  void promise(VkSemaphore semaphore, uint64_t value) { raise(semaphore, &Values::promised, value); }

  /** If so, the player must not wait for a queue on its own account. */
  bool blockWork() const {
    return std::ranges::any_of(values_, [](const auto& each) { return each.second.awaited > each.second.promised; });
  }

 private:
  struct Values {
    uint64_t awaited, promised;
  };

  void raise(VkSemaphore semaphore, uint64_t Values::* which, uint64_t value) {
    const auto found = values_.find(semaphore);
    if (found != values_.end()) found->second.*which = std::max(found->second.*which, value);
  }

  std::unordered_map<VkSemaphore, Values> values_;
};

}  // namespace carbon::vulkan
