#pragma once

#include <cstring>

#include "opencl/types.h"

namespace carbon::opencl {

/** Answers a `clGet…Info` query in the driver's place. */
inline cl_int answer(const void* bytes, size_t size, size_t capacity, void* value, size_t* sizeOut) {
  if (value && capacity < size) return CL_INVALID_VALUE;
  if (value && size) memcpy(value, bytes, size);
  *sizeOut = size;
  return CL_SUCCESS;
}

}  // namespace carbon::opencl
