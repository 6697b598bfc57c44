#pragma once

#include <map>
#include <memory>
#include <vector>

#include "player/bytes.h"
#include "player/vulkan/address-map.h"
#include "player/vulkan/memory-block.h"

namespace carbon::vulkan {

/** Memory of its own for resources that this device cannot bind where the program bound them. */
struct DedicatedAllocation {
  /** Bytes of the allocation, and the offset in `block` at which they are kept. */
  struct Piece {
    Range range;
    uint64_t offset;
  };

  std::unique_ptr<MemoryBlock> block;
  /** What it stands for in the allocation. */
  Range range;
  /** What the host's reads and writes reach, in order. A linear image with another pitch has one for each row. */
  std::vector<Piece> pieces;
  /** The handles of the resources that are bound to it. */
  std::vector<void*> users;
};

/** One of the program's allocations, as the host saw it when it was recorded: with its offsets and its addresses. */
class Allocation {
 public:
  Allocation(const Device& device, VkDeviceMemory memory, const VkMemoryAllocateInfo& info, uint64_t recordedSize,
             VkMemoryPropertyFlags recordedFlags);

  /** Throws unless the host can reach these bytes. */
  Range mappedRange(uint64_t offset, uint64_t size) const;
  void write(Range range, const uint8_t* bytes, const AddressMap& addresses);
  /** The bytes as they are on the device. They last until `scratch` or the memory changes. */
  Bytes read(Range range, std::vector<uint8_t>& scratch) const;
  /** The bytes with the addresses of the recording. */
  std::vector<uint8_t> readAsRecorded(Range range, const AddressMap& addresses) const;
  /**
   * Points the written addresses that lie in `recorded` at the new buffer that has them. The program may have written
   * them again, but a trace holds no write that changed nothing.
   */
  void retranslate(Range recorded, const AddressMap& addresses);

  /** Copies the host's earlier writes to pieces of a dedicated allocation. */
  void fill(const DedicatedAllocation& dedicated, const DedicatedAllocation::Piece& piece) const;
  /** Frees a dedicated allocation, and keeps what the host can read of it. */
  void dropDedicated(const DedicatedAllocation& dedicated);

  MemoryBlock block;
  const uint64_t recordedSize;
  const VkMemoryPropertyFlags recordedFlags;
  VkMemoryAllocateFlags allocateFlags = 0;
  std::vector<std::unique_ptr<DedicatedAllocation>> dedicatedAllocations;
  /** The ranges of the resources that are bound to `block`, by handle. */
  std::unordered_map<void*, Range> residents;

 private:
  struct Translated {
    uint64_t recorded, real;
  };

  void store(Range range, const uint8_t* bytes);
  uint64_t loadWord(uint64_t offset) const;
  void storeWord(uint64_t offset, uint64_t word);
  std::optional<uint64_t> recordedWord(uint64_t offset, const AddressMap& addresses) const;

  /** The addresses that the host has written, by offset. */
  std::map<uint64_t, Translated> translated_;
};

}  // namespace carbon::vulkan
