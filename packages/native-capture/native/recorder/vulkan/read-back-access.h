// What a live range needs in order to copy the program's resources out. None of it shows in the trace.
#pragma once

#include "core/vulkan-chain.h"

namespace carbon::vulkan {

/** Each adds the usage of a transfer's source, if a range may come. */
void allowReadBack(Editable<VkBufferCreateInfo>& info);
void allowReadBack(Editable<VkImageCreateInfo>& info);

/** Lets the player find the program's devices. */
void offerDevices();

}  // namespace carbon::vulkan
