#pragma once

#include "recorder/vulkan/owners.h"
#include "recorder/vulkan/two-calls.h"

namespace carbon::vulkan {

/** The layer offers this itself, whatever the driver. */
constexpr std::string_view kFrameBoundary = "VK_EXT_frame_boundary";

/** Whether a `disable` option hides the extension. */
bool isDisabled(std::string_view extension);
/** Whether the program may be told of a device extension. */
inline bool isShown(std::string_view extension) { return isOffered(extension) && !isDisabled(extension); }
bool driverHas(Instance& owner, VkPhysicalDevice physical, std::string_view extension);

}  // namespace carbon::vulkan
