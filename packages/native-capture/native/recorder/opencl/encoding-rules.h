// What generated entry points call where a size or a meaning cannot be stated as data.
#pragma once

#include "recorder/frames.h"
#include "recorder/opencl/events.h"
#include "recorder/opencl/record.h"
#include "recorder/opencl/transfers.h"

namespace carbon::opencl {

/** With the terminator. */
template <class Property>
size_t lengthOfPairs(const Property* list) {
  size_t length = 0;
  while (list[length]) length += 2;
  return length + 1;
}

inline size_t lengthOfPartition(const cl_device_partition_property* list) {
  if (list[0] != CL_DEVICE_PARTITION_BY_COUNTS) return lengthOfPairs(list);
  size_t length = 1;
  while (list[length]) length++;
  return length + 1;
}

void encodeColor(Record& e, cl_mem image, const void* color);
void encodeArgument(Record& e, size_t size, const void* value);
void encodeSvmPointer(Record& e, const void* pointer, bool mayBeEnd = false);
void encodeSvmPointers(Record& e, const void* const* pointers, size_t count);
void encodeExecInfo(Record& e, cl_kernel_exec_info name, size_t size, const void* value);
void encodeSources(Record& e, cl_uint count, const char** strings, const size_t* lengths);
void encodeBinaries(Record& e, cl_uint count, const unsigned char** binaries, const size_t* lengths);

}  // namespace carbon::opencl
