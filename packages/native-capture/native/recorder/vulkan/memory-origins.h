// Two allocations of one device may be the same memory outside it. Nothing marks where one's writes reach the other,
// since a barrier is enough, so the recorder can only say that a replay may differ.
#pragma once

#include <optional>

#include "core/range-set.h"
#include "recorder/vulkan/owners.h"

namespace carbon::vulkan {

/** Bytes of a file. */
struct MemoryOrigin {
  uint64_t fileSystem, file;
  Range range;
};

/** Nothing if the driver's files cannot be told apart. */
std::optional<MemoryOrigin> originOfFile(int file);
/** Call it before allocating, since an import closes its file. */
std::optional<MemoryOrigin> originOfImport(const VkMemoryAllocateInfo& info);
void noteOrigin(Device& device, VkDeviceMemory memory, const std::optional<MemoryOrigin>& origin);

}  // namespace carbon::vulkan
