#include "core/byte-diff.h"

#include <bit>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace carbon {
namespace {

constexpr size_t kBlock = 64;

/** Bit N is set where byte N differs. */
uint64_t differences(const uint8_t* before, const uint8_t* after, size_t size) {
  uint64_t mask = 0;
  size_t at = 0;
#ifdef __SSE2__
  for (; at + 16 <= size; at += 16) {
    const auto load = [at](const uint8_t* from) {
      return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from + at));
    };
    mask |= uint64_t(uint16_t(~_mm_movemask_epi8(_mm_cmpeq_epi8(load(before), load(after))))) << at;
  }
#endif
  for (; at < size; at++) mask |= uint64_t(before[at] != after[at]) << at;
  return mask;
}

}  // namespace

void diffBytes(const uint8_t* before, const uint8_t* after, size_t size, size_t gap, std::vector<Range>& runs) {
  Range open;
  for (size_t block = 0; block < size; block += kBlock) {
    uint64_t mask = differences(before + block, after + block, std::min(kBlock, size - block));
    while (mask) {
      const size_t first = std::countr_zero(mask);
      const size_t end = first + std::countr_one(mask >> first);
      mask = end == kBlock ? 0 : mask >> end << end;
      if (open.empty() || block + first > open.end + gap) {
        if (!open.empty()) runs.push_back(open);
        open.begin = block + first;
      }
      open.end = block + end;
    }
  }
  if (!open.empty()) runs.push_back(open);
}

}  // namespace carbon
