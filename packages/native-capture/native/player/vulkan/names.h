// Tables that generator/vulkan/emit-player.ts fills.
#pragma once

#include <string_view>

#include "player/api-player.h"
#include "vulkan/types.h"

namespace carbon::vulkan {

struct CommandEntry {
  std::string_view name;
  Handler handler;
  /** For a command that goes straight to the driver, the offset of its entry point in `DeviceTable`. */
  ptrdiff_t slot = -1;
};

const CommandEntry* commandNamed(std::string_view name);

/** As a `Picture` names it. */
const char* formatName(VkFormat format);

/** The members of a structure of features in order, each followed by a space. Empty for any other structure. */
std::string_view featureNames(VkStructureType type);

}  // namespace carbon::vulkan
