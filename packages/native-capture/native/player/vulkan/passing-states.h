// The program saw a state that did not last, and a replay may come too late to see it. To be late does no harm.
#pragma once

#include "player/vulkan/device.h"

namespace carbon::vulkan {

/** Whether the device, or another thread than that of the call being played, may have reset an object meanwhile. */
bool mayHavePassed(const Device& device, const void* object);

/**
 * Polls until `seen`, and returns true. Returns false once it is too late: when all submitted work has finished, or
 * after some patience if that work is waiting for a later call.
 */
bool awaitPassingState(Device& device, const char* what, const std::function<bool()>& seen);

}  // namespace carbon::vulkan
