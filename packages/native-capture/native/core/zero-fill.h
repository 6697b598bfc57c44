#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstring>
#include <span>

namespace carbon {

/**
 * Zeroes mapped device memory. `ordinary` says that only the CPU reaches its pages, which can then be handed back to
 * the kernel instead of being touched: a large allocation costs nothing until it is used.
 */
inline void zeroFill(std::span<uint8_t> bytes, bool ordinary) {
  constexpr size_t kSmallestHandedBack = 256 << 10;
  if (ordinary && bytes.size() >= kSmallestHandedBack) {
    const size_t page = size_t(sysconf(_SC_PAGESIZE)), head = -uintptr_t(bytes.data()) % page;
    const std::span pages = bytes.subspan(head, (bytes.size() - head) / page * page);
    const auto advise = [&](int advice) { return madvise(pages.data(), pages.size(), advice) == 0; };
    // MADV_FREE is refused unless the pages are private and anonymous, the one kind that MADV_DONTNEED zeroes.
    if (advise(MADV_REMOVE) || (advise(MADV_FREE) && advise(MADV_DONTNEED))) {
      memset(bytes.data(), 0, head);
      bytes = bytes.subspan(head + pages.size());
    }
  }
  memset(bytes.data(), 0, bytes.size());
}

}  // namespace carbon
