// What a live range needs in order to copy the program's resources out. None of it shows in the trace.
#pragma once

#include "core/vulkan-chain.h"
#include "recorder/vulkan/owners.h"

namespace carbon::vulkan {

/** Each adds the usage of a transfer's source, if a range may come. */
void allowReadBack(Editable<VkBufferCreateInfo>& info);
void allowReadBack(const Device& owner, Editable<VkImageCreateInfo>& info);

/**
 * A transient attachment cannot be a transfer's source. If a range may come, and the device has no lazily allocated
 * memory that would make the difference count, it becomes an ordinary attachment.
 */
VkImageUsageFlags withoutTransience(const Device& owner, VkImageUsageFlags usage);

/** Lets the player find the program's devices. */
void offerDevices();

}  // namespace carbon::vulkan
