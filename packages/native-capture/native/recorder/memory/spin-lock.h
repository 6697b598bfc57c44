#pragma once

#include <sched.h>

#include <atomic>

namespace carbon {

/** A lock that a signal handler may take. */
class SpinLock {
 public:
  void lock() {
    while (held_.exchange(true, std::memory_order_acquire)) sched_yield();
  }
  void unlock() { held_.store(false, std::memory_order_release); }

 private:
  std::atomic<bool> held_{false};
};

}  // namespace carbon
