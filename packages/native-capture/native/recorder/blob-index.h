#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <optional>

namespace carbon {

struct BlobHash {
  uint64_t low;
  uint64_t high;
};

struct BlobPlace {
  uint32_t stream;
  uint32_t part;
  uint32_t offset;
};

/** Where bulk data already lies, by content hash. It takes no lock, and may forget: the data is then stored again. */
class BlobIndex {
 public:
  BlobIndex() = default;
  BlobIndex(const BlobIndex&) = delete;
  ~BlobIndex() { free(slots_); }

  std::optional<BlobPlace> find(BlobHash hash) const {
    if (!slots_) return {};
    Slot& slot = slots_[hash.low % kSlots];
    const uint64_t version = load(slot[kVersion]);
    const uint64_t place = load(slot[kPlace]), offset = load(slot[kOffset]);
    if (load(slot[kLow]) != hash.low || load(slot[kHigh]) != hash.high) return {};
    if (version == 0 || version % 2 || load(slot[kVersion]) != version) return {};
    return BlobPlace{uint32_t(place >> 32), uint32_t(place), uint32_t(offset)};
  }

  /** Call this only once the data is committed, since other threads will refer to it at once. */
  void add(BlobHash hash, BlobPlace place) {
    if (!slots_) return;
    Slot& slot = slots_[hash.low % kSlots];
    uint64_t version = load(slot[kVersion]);
    if (version % 2 || !std::atomic_ref(slot[kVersion]).compare_exchange_strong(version, version + 1)) return;
    store(slot[kLow], hash.low);
    store(slot[kHigh], hash.high);
    store(slot[kPlace], uint64_t(place.stream) << 32 | place.part);
    store(slot[kOffset], place.offset);
    store(slot[kVersion], version + 2);
  }

 private:
  /** The version is odd while a slot is being written. */
  enum Word { kVersion, kLow, kHigh, kPlace, kOffset, kWords };
  using Slot = std::array<uint64_t, kWords>;
  static constexpr size_t kSlots = 1 << 17;

  static uint64_t load(uint64_t& word) { return std::atomic_ref(word).load(std::memory_order_acquire); }
  static void store(uint64_t& word, uint64_t value) { std::atomic_ref(word).store(value, std::memory_order_release); }

  /** From calloc, so that pages which are never used are never touched. */
  Slot* const slots_ = static_cast<Slot*>(calloc(kSlots, sizeof(Slot)));
};

}  // namespace carbon
