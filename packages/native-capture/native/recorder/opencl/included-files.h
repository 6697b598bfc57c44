#pragma once

#include <span>

#include "opencl/types.h"

namespace carbon::opencl {

/** Stores the files that a program's source includes from the disk, if any. `names` are those of the `headers`. */
void recordIncludedFiles(cl_program program, const char* options, std::span<const cl_program> headers = {},
                         const char** names = nullptr);

}  // namespace carbon::opencl
