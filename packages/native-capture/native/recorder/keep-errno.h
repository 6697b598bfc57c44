#pragma once

#include <cerrno>

namespace carbon {

/** Hides the recorder's own system calls from a program that reads `errno` after an API call. */
class KeepErrno {
 public:
  ~KeepErrno() { errno = saved_; }

 private:
  const int saved_ = errno;
};

}  // namespace carbon
