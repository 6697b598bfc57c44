#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>

namespace carbon {

inline size_t pageSize() {
  static const size_t size = size_t(sysconf(_SC_PAGESIZE));
  return size;
}

inline size_t pagesIn(size_t bytes) { return (bytes + pageSize() - 1) / pageSize(); }

/** Zeroed pages that cost nothing until they are written, or a shared view of `file`. Null if they cannot be had. */
class Pages {
 public:
  explicit Pages(size_t size, int file = -1) : size_(size) {
    const int kind = file < 0 ? MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE : MAP_SHARED;
    void* mapped = mmap(nullptr, size, PROT_READ | PROT_WRITE, kind, file, 0);
    if (mapped != MAP_FAILED) start_ = static_cast<uint8_t*>(mapped);
  }
  Pages(const Pages&) = delete;
  ~Pages() {
    if (start_) munmap(start_, size_);
  }

  uint8_t* get() const { return start_; }

 private:
  uint8_t* start_ = nullptr;
  const size_t size_;
};

}  // namespace carbon
