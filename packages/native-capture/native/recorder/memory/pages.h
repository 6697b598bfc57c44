#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/range-set.h"
#include "recorder/settings.h"

namespace carbon {

inline size_t pageSize() {
  static const size_t size = size_t(sysconf(_SC_PAGESIZE));
  return size;
}

inline size_t pagesIn(size_t bytes) { return (bytes + pageSize() - 1) / pageSize(); }

/**
 * Spots the blocks of pages that are filling up. The rest of such a block is best brought in at once, since a fault for
 * each page costs far more. A block that stays sparse keeps costing only the pages that are used.
 */
class FillingBlocks {
 public:
  static constexpr size_t kPages = 64;

  explicit FillingBlocks(size_t size) : pages_(pagesIn(size)), used_((pages_ + kPages - 1) / kPages) {}

  /** Call it once for a page's first use. Returns the pages of its block when they are due, and otherwise none. */
  Range noteFirstUse(size_t page) {
    const size_t first = page / kPages * kPages;
    return ++used_[page / kPages] == kPages / 4 ? Range{first, std::min(first + kPages, pages_)} : Range{};
  }

 private:
  const size_t pages_;
  std::vector<uint8_t> used_;
};

/** Faults in the whole pages of some bytes. Kernels before 5.14 refuse, as does a device's memory, at no harm. */
inline void populate(uint8_t* start, size_t size) {
  const size_t head = -uintptr_t(start) % pageSize();
  if (size > head) madvise(start + head, (size - head) / pageSize() * pageSize(), MADV_POPULATE_WRITE);
}

/** Zeroed pages that cost nothing until they are written, or a shared view of `file`. Null if they cannot be had. */
class Pages {
 public:
  explicit Pages(size_t size, int file = -1) {
    // Any of them may be handed to the program as a mapping.
    const size_t alignment = std::max(pageSize(), settings().alignMemoryMap.value_or(0));
    const size_t room = size + alignment - pageSize();
    void* mapped = mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED) return;
    reserved_ = {static_cast<uint8_t*>(mapped), room};
    uint8_t* start = reserved_.data() + -uintptr_t(mapped) % alignment;
    if (file < 0 || mmap(start, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, 0) == start) start_ = start;
  }
  Pages(const Pages&) = delete;
  ~Pages() {
    if (!reserved_.empty()) munmap(reserved_.data(), reserved_.size());
  }

  uint8_t* get() const { return start_; }

 private:
  uint8_t* start_ = nullptr;
  std::span<uint8_t> reserved_;
};

}  // namespace carbon
