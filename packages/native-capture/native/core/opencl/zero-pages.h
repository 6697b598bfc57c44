#pragma once

#include <sys/mman.h>

#include "opencl/types.h"

namespace carbon::opencl {

/** Zeros that take no memory until they are written. `start` is null if the size is absurd. */
struct ZeroPages {
  explicit ZeroPages(size_t size) : size(size) {
    void* pages = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages != MAP_FAILED) start = static_cast<uint8_t*>(pages);
  }
  ZeroPages(const ZeroPages&) = delete;
  ~ZeroPages() {
    if (start) munmap(start, size);
  }

  const size_t size;
  uint8_t* start = nullptr;
};

constexpr cl_mem_flags kGivenContents = CL_MEM_USE_HOST_PTR | CL_MEM_COPY_HOST_PTR;

}  // namespace carbon::opencl
