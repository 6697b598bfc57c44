#pragma once

#include <map>
#include <optional>

#include "recorder/memory/shadow-memory.h"
#include "recorder/vulkan/owners.h"

namespace carbon::vulkan {

/** What all of a device's allocations share when they exchange bytes with it. */
struct TrackingContext {
  /** The program has seen all submitted work finish. */
  bool idle = true;
  /** Rises whenever the device is given something that may write. */
  uint64_t work = 0;
  /** Rises whenever a resource gains a `ResourceFlag`. */
  std::atomic<uint64_t> flagChanges{0};
  /** Spans every buffer address that the program has been told. */
  Range addresses;
};

/** One host-visible allocation, which stays mapped for its whole life. The tracker serialises all calls. */
class Allocation {
 public:
  /** Waits until the device is not writing the allocation, if it can, and returns whether that is so. */
  using Settle = std::function<bool(const Allocation&)>;

  Allocation(Device& device, const TrackingContext& context, VkDeviceMemory handle, std::span<uint8_t> real,
             bool coherent)
      : device_(device), context_(context), handle_(handle), real_(real), coherent_(coherent) {}

  /** The program's pointer to the allocation's first byte, or null if memory has run out. */
  uint8_t* map(VkDeviceSize offset, VkDeviceSize size);
  /** Makes the program's own memory the view, for good. */
  bool import(uint8_t* programOwned);
  /** Others may come to read this memory, so the program's writes must not wait in a shadow. */
  void markExternal() { external_ = true; }
  /** Begins to look for writes from outside the API. False if memory has run out. */
  bool share();
  void unmap();
  void flush(VkDeviceSize offset, VkDeviceSize size);

  void bind(const HandleTable::Entry& resource, Range range);
  void unbind(const HandleTable::Entry& resource);
  void bindSparse(Range range);

  bool isShared() const { return shared_; }
  /** Whether `push` or `pull` can have anything to do. */
  bool isOpen() const {
    return shared_ || (isShadowed() && (!mapped_.empty() || !unpushed_.empty() || !overwritten_.empty()));
  }
  /** Records the host's writes and hands them to the device. */
  void push(const Settle& settle);
  /** Shows the device's writes to the program and, once the device is idle, records their checksums. */
  void pull();

 private:
  bool isShadowed() const { return shadow_ && !direct_; }
  bool makeShadow();
  Range rangeOf(VkDeviceSize offset, VkDeviceSize size) const;
  RunBatch::Emit writer() const;
  void recordWhole(const RangeSet& ranges, const uint8_t* bytes) const;
  /** The bytes that the program may write through its mapping. */
  Range reachable() const;
  void recordOutsideWrites(const Settle& settle);
  void handOver(Range range);
  void pushRange(Range range);
  void recordWholeWords(const RangeSet& changed);
  void findOverwrittenImages(const RangeSet& changed);
  void recordOverwrittenImages(const Settle& settle);
  void noteImagesWritten(const RangeSet& changed);
  void syncCaches(PFN_vkFlushMappedMemoryRanges sync, Range range) const;
  void pullRange(Range range, RangeSet& changed);
  void classify();
  void pullShared();
  void pullDead();
  void recordReads();

  Device& device_;
  const TrackingContext& context_;
  const VkDeviceMemory handle_;
  const std::span<uint8_t> real_;
  const bool coherent_;
  /** No `work` up to this can touch it. */
  const uint64_t bornAt_ = context_.work;
  /** Made when the memory is first mapped or shared. */
  std::unique_ptr<ShadowMemory> shadow_;
  bool external_ = false;
  /** The program writes to the real mapping: tracking is off, or the memory is external. */
  bool direct_ = false;
  bool imported_ = false;
  bool shared_ = false;
  /** The frame in which shared memory was last searched. */
  std::optional<uint64_t> searchedIn_;
  Range mapped_;
  /** What has been mapped since the last push. */
  Range unpushed_;

  std::multimap<const HandleTable::Entry*, Range> bindings_;
  RangeSet sparse_;
  /** These three follow from the bindings, as of the `flagChanges` in `classifiedAt_`. */
  RangeSet writable_;
  RangeSet unrepeatable_;
  std::vector<Range> optimalImages_;
  std::optional<uint64_t> classifiedAt_;
  /** Where resources that are gone may have been written, which has not been pulled yet. */
  RangeSet dead_;
  /** What may hold the bytes of an optimal image, even one that is gone. No cut or other driver need leave the same
   * bytes there. */
  RangeSet imageBytes_;
  /** Such bytes that the host has since taken over. The next push records them whole, whether they differ or not. */
  RangeSet overwritten_;
  /** What the device has changed: ever, and since the last checksum. In shared memory, what anyone else has. */
  RangeSet deviceWritten_;
  RangeSet unread_;
  /** The `work` that was finished at the last pull. */
  std::optional<uint64_t> settledAt_;
};

}  // namespace carbon::vulkan
