// With CL_MEM_USE_HOST_PTR, a device that shares memory with the host sees writes that the program makes with no map.
// The specification leaves that undefined, but programs rely on it. So the memory is compared with a copy when a
// command is about to use it and no earlier command still can.
#pragma once

#include <memory>
#include <vector>

#include "opencl/types.h"

namespace carbon::opencl {

struct HostMemory;

/** Starts to watch a new object's memory or, if `start` is null, notes that it has none. */
void watchHostMemory(cl_mem memory, const void* start, size_t size);
/** For a sub-buffer, or an image in a buffer. */
void shareHostMemory(cl_mem memory, cl_mem parent);
/** `memory` is null for any other kind of argument. */
void noteKernelArgument(cl_kernel kernel, cl_uint index, cl_mem memory);

/** Null, or empty, unless the object lies in the program's memory. */
std::shared_ptr<HostMemory> hostMemoryOf(cl_mem memory);
std::vector<std::shared_ptr<HostMemory>> hostMemoryOf(cl_kernel kernel);

void beginUse(HostMemory& memory);
/** `event` is the command's, or null if it was refused. */
void endUse(const std::shared_ptr<HostMemory>& memory, cl_event event);
/** While it is mapped, writes are recorded as the mapping's. */
void countMapping(cl_mem memory, int change);

/** Takes a new copy of each memory whose commands have all finished. It calls the driver, so not from a callback. */
void noticeIdleHostMemory();

}  // namespace carbon::opencl
