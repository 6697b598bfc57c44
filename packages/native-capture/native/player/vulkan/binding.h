#pragma once

#include "player/vulkan/device.h"

namespace carbon::vulkan {

/** Changes `memory` and `offset` to a place where this device can bind the resource, if it cannot bind it there. */
void placeResource(Device& device, void* handle, VkDeviceMemory& memory, VkDeviceSize& offset);

/** Lets the host reach a linear image by a layout that the program has been told of. */
void addLayout(Device& device, VkImage image, const Resource::Layout& layout);

/** Call it once the resource has been destroyed. */
void forgetResource(Device& device, void* handle);

}  // namespace carbon::vulkan
