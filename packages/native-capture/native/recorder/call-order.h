#pragma once

#include <atomic>
#include <cstdint>

namespace carbon {

/** The counter from which all threads number their calls. */
struct SharedOrder {
  alignas(64) std::atomic<uint64_t> next{0};
  /** Changes with every call that another thread could depend on. */
  alignas(64) std::atomic<uint64_t> epoch{0};
};

/**
 * One thread's numbers. A counter that all threads bump for every call would cost more than the rest of recording, so
 * calls that only fill a command buffer draw on a reserved block. The block is given up as soon as any thread makes
 * another kind of call, which keeps a use after the creation that it depends on.
 */
class CallOrder {
 public:
  explicit CallOrder(SharedOrder& shared) : shared_(shared) {}

  /** A number above all those taken so far. */
  uint64_t take() {
    const uint64_t number = reserve(1);
    next_ = end_;
    shared_.epoch.fetch_add(1, std::memory_order_release);
    return number;
  }

  /** A number above those of this thread, and of all calls to `take` that have returned. */
  uint64_t takeLocal() {
    const uint64_t epoch = shared_.epoch.load(std::memory_order_acquire);
    if (next_ == end_ || epoch != epoch_) {
      epoch_ = epoch;
      reserve(kBlock);
    }
    return next_++;
  }

 private:
  static constexpr uint64_t kBlock = 1024;

  /** Reuses the rest of the last block if no thread has drawn since, so one thread alone leaves no gaps. */
  uint64_t reserve(uint64_t count) {
    uint64_t expected = end_;
    if (next_ == end_ || !shared_.next.compare_exchange_strong(expected, next_ + count)) {
      next_ = shared_.next.fetch_add(count);
    }
    end_ = next_ + count;
    return next_;
  }

  SharedOrder& shared_;
  uint64_t next_ = 0;
  uint64_t end_ = 0;
  uint64_t epoch_ = 0;
};

}  // namespace carbon
