// Waits that the recorder makes on its own account. Work may be waiting for the very thread that makes one, so each has
// a time limit and returns false when that is reached. The device is then left alone.
#pragma once

#include "recorder/vulkan/owners.h"

namespace carbon::vulkan {

/** Waits for a queue that this thread may use, and records that as `vkQueueWaitIdle`. */
bool drain(Device& device, VkQueue queue);
/** Waits, through such a queue, until a binary semaphore is signalled, and leaves it so. */
bool awaitBinary(Device& device, VkQueue queue, VkSemaphore semaphore);
bool awaitTimeline(Device& device, VkSemaphore semaphore, uint64_t value);
bool awaitFence(Device& device, VkFence fence);
bool awaitSyncFile(Device& device, int file);

}  // namespace carbon::vulkan
