#pragma once

#include <string>
#include <vector>

#include "player/vulkan/device.h"
#include "player/vulkan/extensions.h"

namespace carbon::vulkan {

/** Enables the program's extensions that the device has. Those that it lacks, and that could matter, go to `lacks`. */
Extensions chooseDeviceExtensions(Device& device, const VkDeviceCreateInfo& info, std::vector<std::string>& lacks);

/** Turns off the features that the device lacks, and adds their names to `lacks`. */
void dropMissingFeatures(const Device& device, VkDeviceCreateInfo& info, std::vector<std::string>& lacks);

/** Says what a new device lacks. It is a `FatalError` if the trace may need any of it. */
void reportLacks(const Device& device, std::vector<std::string> lacks);

/** Throws a `FatalError` if the device cannot make such an image. */
void requireImageSupport(const Device& device, const VkImageCreateInfo& info);

}  // namespace carbon::vulkan
