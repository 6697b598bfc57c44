#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>

#include "core/range-set.h"
#include "vulkan/types.h"

namespace carbon::vulkan {

/** A buffer's addresses, with the one just past its end. */
inline Range withEnd(uint64_t address, uint64_t size) { return {address, address + size + 1}; }

/**
 * The device addresses of live buffers, in the recording and in the replay. Nothing says which bytes are addresses, so
 * any word whose value lies in a buffer is taken for one.
 */
class AddressMap {
 public:
  /** Addresses stand at multiples of this many bytes. */
  size_t alignment = 8;

  /** False until some buffer has another address than it had. */
  bool translates() const { return translates_; }

  /** Returns whether a buffer that has been destroyed had any of these recorded addresses. */
  bool add(VkBuffer buffer, uint64_t recorded, uint64_t real, uint64_t size);
  void remove(VkBuffer buffer);

  std::optional<uint64_t> toReal(uint64_t recorded) const { return forward_.find(recorded); }
  std::optional<uint64_t> toRecorded(uint64_t real) const { return backward_.find(real); }

  /** Whether a buffer that has been destroyed had this recorded address. */
  bool isRetired(uint64_t recorded) const {
    return forward_.mayHold(recorded) && retired_.overlaps({recorded, recorded + 1});
  }

  /** Translates every address in bytes that stand `offset` from an aligned place. */
  void translate(uint8_t* bytes, size_t size, uint64_t offset) const { convert(forward_, bytes, size, offset); }
  void translateBack(uint8_t* bytes, size_t size, uint64_t offset) const { convert(backward_, bytes, size, offset); }

 private:
  class Direction {
   public:
    void add(VkBuffer buffer, uint64_t from, uint64_t to, uint64_t size);
    void remove(VkBuffer buffer, uint64_t from);
    bool mayHold(uint64_t address) const { return address >= lowest_ && address <= highest_; }
    std::optional<uint64_t> find(uint64_t address) const { return mayHold(address) ? search(address) : std::nullopt; }

   private:
    struct Span {
      VkBuffer buffer;
      uint64_t to, size;
    };
    std::optional<uint64_t> search(uint64_t address) const;

    /** By first address. Aliased buffers overlap. */
    std::multimap<uint64_t, Span> spans_;
    uint64_t lowest_ = ~uint64_t(0), highest_ = 0, longest_ = 0;
  };

  struct Place {
    uint64_t recorded, real, size;
  };

  void convert(const Direction& direction, uint8_t* bytes, size_t size, uint64_t offset) const;

  Direction forward_, backward_;
  std::unordered_map<VkBuffer, Place> places_;
  RangeSet retired_;
  bool translates_ = false;
};

}  // namespace carbon::vulkan
