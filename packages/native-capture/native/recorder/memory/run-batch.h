#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/range-set.h"
#include "core/wire.h"

namespace carbon {

/** Gathers changed runs, in rising order, into writes of bounded size. */
class RunBatch {
 public:
  /** `runs` holds each run's distance from the last one's end, and its length. It is empty for a single run. */
  using Emit = std::function<void(size_t offset, std::span<const uint8_t> runs, std::span<const uint8_t> data)>;

  /** Equal bytes between two runs that are cheaper to store than a new run. */
  static constexpr size_t kJoinedGap = 8;

  explicit RunBatch(Emit emit) : emit_(std::move(emit)) {}
  ~RunBatch() { flush(); }

  void add(Range run, const uint8_t* bytes) {
    // Writes break at fixed offsets, so that the same contents give the same blobs however they were reached.
    if (!data_.empty() && (run.begin < open_.end || data_.size() >= kLargest || endsChunk())) flush();
    if (data_.empty())
      offset_ = lastEnd_ = open_.begin = run.begin;
    else if (run.begin != open_.end) {
      closeRun();
      open_.begin = run.begin;
    }
    open_.end = run.end;
    data_.insert(data_.end(), bytes, bytes + run.size());
  }

 private:
  static constexpr size_t kLargest = 2 << 20;
  static constexpr size_t kChunk = 1 << 20;

  bool endsChunk() const { return open_.end % kChunk == 0 && data_.size() >= kChunk / 4; }

  void closeRun() {
    uint8_t entry[2 * wire::kLongestVarint];
    runs_.insert(runs_.end(), entry, wire::putVarint(wire::putVarint(entry, open_.begin - lastEnd_), open_.size()));
    lastEnd_ = open_.end;
  }

  void flush() {
    if (data_.empty()) return;
    if (!runs_.empty()) closeRun();
    emit_(offset_, runs_, data_);
    runs_.clear();
    data_.clear();
  }

  const Emit emit_;
  size_t offset_ = 0;
  size_t lastEnd_ = 0;
  Range open_;
  std::vector<uint8_t> runs_;
  std::vector<uint8_t> data_;
};

}  // namespace carbon
