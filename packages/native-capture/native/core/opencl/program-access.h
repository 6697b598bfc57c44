#pragma once

#include <span>

#include "opencl/types.h"

namespace carbon::opencl {

/** What the recorder offers to a player that runs inside the program. */
struct ProgramAccess {
  /** Waits for all of the program's commands but these. A position counts a queue's commands, from 0. */
  void (*awaitCommands)(std::span<const cl_command_queue> heldQueues, std::span<const cl_ulong> heldPositions);
};

}  // namespace carbon::opencl
