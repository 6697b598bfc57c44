#include "player/vulkan/address-map.h"

#include <cstring>

namespace carbon::vulkan {

void AddressMap::Direction::add(VkBuffer buffer, uint64_t from, uint64_t to, uint64_t size) {
  spans_.emplace(from, Span{buffer, to, size});
  lowest_ = std::min(lowest_, from);
  highest_ = std::max(highest_, from + size);
  longest_ = std::max(longest_, size);
}

void AddressMap::Direction::remove(VkBuffer buffer, uint64_t from) {
  auto at = spans_.lower_bound(from);
  while (at->second.buffer != buffer) ++at;
  spans_.erase(at);
}

std::optional<uint64_t> AddressMap::Direction::search(uint64_t address) const {
  // An address just past a buffer's end is the buffer's too, unless it is inside another.
  std::optional<uint64_t> pastEnd;
  for (auto at = spans_.upper_bound(address); at != spans_.begin();) {
    const auto& [from, span] = *--at;
    const uint64_t offset = address - from;
    if (offset > longest_) break;
    if (offset < span.size) return span.to + offset;
    if (offset == span.size) pastEnd = span.to + offset;
  }
  return pastEnd;
}

bool AddressMap::add(VkBuffer buffer, uint64_t recorded, uint64_t real, uint64_t size) {
  if (!recorded || !places_.try_emplace(buffer, Place{recorded, real, size}).second) return false;
  forward_.add(buffer, recorded, real, size);
  backward_.add(buffer, real, recorded, size);
  translates_ |= recorded != real;
  return translates_ && retired_.overlaps(withEnd(recorded, size));
}

void AddressMap::remove(VkBuffer buffer) {
  const auto found = places_.extract(buffer);
  if (found.empty()) return;
  const auto [recorded, real, size] = found.mapped();
  forward_.remove(buffer, recorded);
  backward_.remove(buffer, real);
  retired_.add(withEnd(recorded, size));
}

void AddressMap::convert(const Direction& direction, uint8_t* bytes, size_t size, uint64_t offset) const {
  for (size_t at = (0 - offset) % alignment; at + 8 <= size; at += alignment) {
    uint64_t word;
    memcpy(&word, bytes + at, 8);
    if (const auto converted = direction.find(word)) {
      memcpy(bytes + at, &*converted, 8);
      at += 8 - alignment;
    }
  }
}

}  // namespace carbon::vulkan
