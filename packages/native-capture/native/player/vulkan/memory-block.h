#pragma once

#include <optional>

#include "core/range-set.h"
#include "vulkan/types.h"

namespace carbon::vulkan {

struct Device;

/** The allowed type whose properties are nearest to `wanted`. Access for the host counts most, then coherence. */
uint32_t nearestMemoryType(const VkPhysicalDeviceMemoryProperties& memory, uint32_t allowed,
                           VkMemoryPropertyFlags wanted);

/** Memory from the driver. If the host can reach it, it starts as zeros and stays mapped. */
class MemoryBlock {
 public:
  /** Takes over `memory`, which was allocated with `info`. */
  MemoryBlock(const Device& device, VkDeviceMemory memory, const VkMemoryAllocateInfo& info);
  /** Allocates for the player's own use. */
  MemoryBlock(const Device& device, const VkMemoryRequirements& needs, VkMemoryPropertyFlags wanted,
              const void* chain = nullptr);
  MemoryBlock(const MemoryBlock&) = delete;
  ~MemoryBlock();

  /** Whether a resource with these needs can be bound at `offset`. */
  bool holds(const VkMemoryRequirements& needs, uint64_t offset) const;
  void flush(Range range) const;
  void invalidate(Range range) const;

  VkDeviceMemory handle = nullptr;
  uint64_t size = 0;
  uint32_t type = 0;
  uint8_t* mapped = nullptr;

 private:
  void map(const VkMemoryAllocateInfo& info);
  /** Nothing if the memory is coherent. */
  std::optional<VkMappedMemoryRange> atomsOf(Range range) const;

  const Device& device_;
  bool coherent_ = true;
};

}  // namespace carbon::vulkan
