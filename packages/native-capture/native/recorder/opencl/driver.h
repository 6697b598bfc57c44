#pragma once

#include <string>

#include "opencl/types.h"
#include "recorder/api-scope.h"
#include "recorder/interception/symbols.h"

namespace carbon::opencl {

/** The functions that the program would have called without the recorder. One that the library lacks is null. */
const Driver& driver();

/** Whether a call made now on this thread belongs in the trace. The first such call starts the recording. */
bool isRecorded();

void warnOnce(const std::string& message);
/** Says why a command fails under the recorder. */
void refuse(const char* command, const char* reason);

/** OpenCL validates every call, so under `apiValidation` each error code is a message. */
void reportFailure(const char* command, cl_int error);

/** What `clGetExtensionFunctionAddress` gives for a function that the driver has at `found`. */
void* offeredFunction(const char* name, void* found);

}  // namespace carbon::opencl
