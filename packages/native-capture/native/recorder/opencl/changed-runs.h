#pragma once

#include <span>
#include <vector>

#include "core/byte-diff.h"
#include "opencl/types.h"

namespace carbon::opencl {

/** What the program has written to memory, as a trace stores it. */
struct ChangedRuns {
  /** With no `before`, everything has changed. */
  ChangedRuns(std::span<const uint8_t> before, std::span<const uint8_t> after) {
    std::vector<Range> ranges;
    if (!before.empty()) diffBytes(before.data(), after.data(), after.size(), kGap, ranges);
    size_t changed = 0;
    for (const Range& range : ranges) changed += range.end - range.begin;
    // A program that replaces everything leaves a few bytes equal by chance, which would tie a trim to the old
    // contents.
    if (before.empty() || changed > after.size() / 2) {
      runs = {{0, after.size()}};
      bytes = after;
      return;
    }
    for (const Range& range : ranges) {
      runs.push_back({range.begin, range.end - range.begin});
      gathered_.insert(gathered_.end(), after.data() + range.begin, after.data() + range.end);
    }
    bytes = gathered_;
  }

  std::vector<cl_buffer_region> runs;
  std::span<const uint8_t> bytes;

 private:
  static constexpr size_t kGap = 16;
  std::vector<uint8_t> gathered_;
};

}  // namespace carbon::opencl
