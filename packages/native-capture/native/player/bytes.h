#pragma once

#include <cstddef>
#include <cstdint>

namespace carbon {

/** Borrowed bytes, with no alignment. `start` is null for a null pointer, and not for an empty array. */
struct Bytes {
  const uint8_t* start = nullptr;
  size_t size = 0;
};

inline Bytes bytesAt(const void* start, size_t size) { return {static_cast<const uint8_t*>(start), size}; }

}  // namespace carbon
