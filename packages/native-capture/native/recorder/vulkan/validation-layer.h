// `apiValidation`: puts the Khronos validation layer just below the recorder, and listens to it.
#pragma once

#include "recorder/vulkan/owners.h"

namespace carbon::vulkan {

/** The entry points of the validation layer, unless it is missing or the program has turned it on itself. */
const Negotiation* validationLayerFor(const VkInstanceCreateInfo& info);

/** The instance must have VK_EXT_debug_utils. */
void listenToValidation(Instance& owner);

}  // namespace carbon::vulkan
