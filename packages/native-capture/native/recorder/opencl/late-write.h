// A write takes its bytes when it runs, and an earlier command may be due to produce them. If the recorder cannot wait
// for that, it holds the write up with a user event of its own, and stores the bytes once all else has let it go.
#pragma once

#include "recorder/opencl/transfers.h"

namespace carbon::opencl {

/** Sets the transfer's `late` and `start`, unless it returns an error. */
cl_int enqueueLateWrite(const std::shared_ptr<Transfer>& write, cl_uint waits, const cl_event* waitList,
                        const EnqueueTransfer& enqueue);

/** Gives the trace the bytes that are in a pending write's source now. */
void recordSourceOf(Transfer& write);

}  // namespace carbon::opencl
