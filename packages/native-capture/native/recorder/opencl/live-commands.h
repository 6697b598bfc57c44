// A live range reads memory back once the program's work has finished. It cannot just finish each queue, since a user
// event may hold one up, and the program may have released another. So the recorder keeps the events of that work.
#pragma once

#include "opencl/types.h"

namespace carbon::opencl {

/** The caller holds the queue. It does nothing unless ranges are being cut live. */
void noteEnqueued(cl_command_queue queue, cl_event event);
/** Releases the events of commands that have ended. */
void forgetFinishedCommands();

}  // namespace carbon::opencl
