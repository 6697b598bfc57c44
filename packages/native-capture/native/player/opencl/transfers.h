#pragma once

#include <functional>

#include "player/opencl/decoding.h"

namespace carbon::opencl {

/**
 * Follows the driver's call, which was made without blocking and left its event in the transfer. With no `pending` id
 * it waits, and compares what arrived with `hash`. `event` is the recorded call's output, or null.
 */
cl_int beginTransfer(Player& player, cl_int result, std::shared_ptr<Transfer> transfer, cl_event* event,
                     uint64_t pending, uint64_t hash);

std::shared_ptr<Transfer> newRead(size_t size);
std::shared_ptr<Transfer> newMapping();
/** For an unmap. */
std::shared_ptr<Transfer> takeMapping(Player& player, uint64_t id);

/** Makes the driver's call, without blocking. */
using EnqueueWrite = std::function<cl_int(const void* bytes, cl_uint waits, const cl_event* waitList, cl_event* made)>;

/** Plays a write of the call's bytes. A pending one that has none is held up until `carbonRefillTransfer` brings them.
 */
cl_int playWrite(Player& player, Decoding& d, cl_command_queue queue, size_t size, cl_uint waits,
                 const cl_event* waitList, cl_event* event, uint64_t pending, const EnqueueWrite& enqueue);

/** Copies runs of packed bytes into memory that the device sees, once it has checked that they fit. */
void writeRuns(Player& player, Decoding& d, const HostView& view, std::span<const cl_buffer_region> runs, Bytes bytes);

}  // namespace carbon::opencl
