#pragma once

#include <sys/resource.h>

#include <cerrno>
#include <cstdint>

namespace carbon {

/** Whether a file may grow to `size`; if not, `errno` says so. Trying it would kill the program with SIGXFSZ. */
inline bool withinFileSizeLimit(uint64_t size) {
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || size <= limit.rlim_cur) return true;
  errno = EFBIG;
  return false;
}

}  // namespace carbon
