#include "player/vulkan/memory-block.h"

#include <bit>

#include "core/zero-fill.h"
#include "player/vulkan/device.h"

namespace carbon::vulkan {

uint32_t nearestMemoryType(const VkPhysicalDeviceMemoryProperties& memory, uint32_t allowed,
                           VkMemoryPropertyFlags wanted) {
  constexpr VkMemoryPropertyFlags kUsual = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                           VK_MEMORY_PROPERTY_HOST_COHERENT_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
  const auto distance = [wanted](VkMemoryPropertyFlags offered) {
    const VkMemoryPropertyFlags lacks = wanted & ~offered, extra = offered & ~wanted;
    return std::tuple(extra & ~kUsual, lacks & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT,
                      lacks & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, std::popcount(lacks), std::popcount(extra));
  };
  std::optional<uint32_t> best;
  for (uint32_t type = 0; type < memory.memoryTypeCount; type++) {
    if (!(allowed >> type & 1)) continue;
    if (!best || distance(memory.memoryTypes[type].propertyFlags) < distance(memory.memoryTypes[*best].propertyFlags))
      best = type;
  }
  if (!best) throw CallError("the device has no type of memory for it");
  return *best;
}

MemoryBlock::MemoryBlock(const Device& device, VkDeviceMemory memory, const VkMemoryAllocateInfo& info)
    : handle(memory), device_(device) {
  map(info);
}

MemoryBlock::MemoryBlock(const Device& device, const VkMemoryRequirements& needs, VkMemoryPropertyFlags wanted,
                         const void* chain)
    : device_(device) {
  const VkMemoryAllocateInfo info{tagOf<VkMemoryAllocateInfo>, chain, needs.size,
                                  nearestMemoryType(device.real.memory, needs.memoryTypeBits, wanted)};
  succeed(device.vk.vkAllocateMemory(device.handle, &info, nullptr, &handle), "allocating the player's own memory");
  map(info);
}

MemoryBlock::~MemoryBlock() { device_.vk.vkFreeMemory(device_.handle, handle, nullptr); }

void MemoryBlock::map(const VkMemoryAllocateInfo& info) {
  size = info.allocationSize;
  type = info.memoryTypeIndex;
  const VkMemoryPropertyFlags flags = device_.real.memory.memoryTypes[type].propertyFlags;
  if (!(flags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) return;
  coherent_ = flags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  void* start = nullptr;
  const VkResult result = device_.vk.vkMapMemory(device_.handle, handle, 0, VK_WHOLE_SIZE, 0, &start);
  if (result < 0) device_.vk.vkFreeMemory(device_.handle, handle, nullptr);
  succeed(result, "mapping the memory");
  mapped = static_cast<uint8_t*>(start);
  zeroFill({mapped, size}, device_.real.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU);
  flush({0, size});
}

bool MemoryBlock::holds(const VkMemoryRequirements& needs, uint64_t offset) const {
  return needs.memoryTypeBits >> type & 1 && offset % std::max<uint64_t>(needs.alignment, 1) == 0 && offset <= size &&
         needs.size <= size - offset;
}

std::optional<VkMappedMemoryRange> MemoryBlock::atomsOf(Range range) const {
  if (coherent_ || range.empty()) return std::nullopt;
  // No device's nonCoherentAtomSize is larger, and all are powers of two.
  constexpr uint64_t kAtom = 256;
  const uint64_t begin = range.begin / kAtom * kAtom, end = std::min(size, (range.end + kAtom - 1) / kAtom * kAtom);
  return VkMappedMemoryRange{tagOf<VkMappedMemoryRange>, nullptr, handle, begin, end - begin};
}

void MemoryBlock::flush(Range range) const {
  if (const auto atoms = atomsOf(range))
    succeed(device_.vk.vkFlushMappedMemoryRanges(device_.handle, 1, &*atoms), "flushing");
}

void MemoryBlock::invalidate(Range range) const {
  if (const auto atoms = atomsOf(range)) {
    succeed(device_.vk.vkInvalidateMappedMemoryRanges(device_.handle, 1, &*atoms), "invalidating");
  }
}

}  // namespace carbon::vulkan
