#pragma once

#include "player/opencl/decoding.h"

namespace carbon::opencl {

/**
 * Follows the driver's call, which was made without blocking and left its event in the transfer. With no `pending` id
 * it waits, and compares what arrived with `hash`. `event` is the recorded call's output, or null.
 */
cl_int beginTransfer(Player& player, cl_int result, std::shared_ptr<Transfer> transfer, cl_event* event,
                     uint64_t pending, uint64_t hash);

/** Copies runs of packed bytes into a view, once it has checked that they fit. */
void writeRuns(const HostView& view, std::span<const cl_buffer_region> runs, Bytes bytes);

}  // namespace carbon::opencl
