// The constants of docs/format.md.
#pragma once

#include <cstddef>
#include <cstdint>

namespace carbon::wire {

constexpr uint8_t kMagic[8] = {0x89, 'C', 'R', 'B', 'N', '\r', '\n', 0x1a};
constexpr uint16_t kMajor = 1;
constexpr uint16_t kMinor = 0;
constexpr size_t kLargestPart = 0x7fffffff;
constexpr size_t kSmallestBlob = 1024;
constexpr size_t kLongestVarint = 10;

struct PartHeader {
  uint8_t magic[8];
  uint16_t major;
  uint16_t minor;
  uint32_t headerSize;
  uint32_t used;
  uint32_t entered;
  uint8_t reserved[40];
};
static_assert(sizeof(PartHeader) == 64);

enum Tag : uint32_t {
  kSignature = 1,
  kProperties = 2,
  kPosition = 3,
  kOrigin = 4,
  kUses = 5,
  kFrameEnd = 6,
  kBlob = 7,
  kFirstCall = 32,
};

enum OriginFlag : uint32_t { kSetup = 1, kAdded = 2 };

inline uint8_t* putVarint(uint8_t* at, uint64_t value) {
  for (; value >= 0x80; value >>= 7) *at++ = uint8_t(value) | 0x80;
  *at++ = uint8_t(value);
  return at;
}

}  // namespace carbon::wire
