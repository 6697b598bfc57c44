#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <span>

#include "recorder/settings.h"

namespace carbon {

inline size_t pageSize() {
  static const size_t size = size_t(sysconf(_SC_PAGESIZE));
  return size;
}

inline size_t pagesIn(size_t bytes) { return (bytes + pageSize() - 1) / pageSize(); }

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
