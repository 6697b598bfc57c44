#pragma once

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace carbon {

/** The checksum of a read-back: XXH3, 64 bits, seed 0. */
inline uint64_t readBackHash(const void* bytes, size_t size) { return XXH3_64bits(bytes, size); }

}  // namespace carbon
