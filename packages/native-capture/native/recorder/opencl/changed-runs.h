#pragma once

#include <span>
#include <vector>

#include "opencl/types.h"

namespace carbon::opencl {

/** What the program has written to memory, as a trace stores it. */
struct ChangedRuns {
  /**
   * With no `before`, everything has changed. The runs are `exact`, and hold no byte that has stayed the same, where a
   * command may be writing those bytes during a replay.
   */
  ChangedRuns(std::span<const uint8_t> before, std::span<const uint8_t> after, bool exact = false);

  /** Writes the runs to what was given as `before`. */
  void applyTo(std::vector<uint8_t>& before) const;

  std::vector<cl_buffer_region> runs;
  /** A copy, since another thread may be writing the memory. */
  std::vector<uint8_t> bytes;
};

}  // namespace carbon::opencl
