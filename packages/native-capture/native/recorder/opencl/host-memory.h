// The program may write to fine-grained SVM with no map. It may not do that to coarse-grained SVM or to the memory
// behind a CL_MEM_USE_HOST_PTR object, but programs rely on it where the device shares the host's memory. So such
// memory is compared with a copy when a command is about to use it, and the copy is taken anew once the commands have
// finished.
#pragma once

#include "core/opencl/host-view.h"
#include "recorder/opencl/storage.h"

namespace carbon::opencl {

/** Starts to look for the program's writes to the storage's `bytes`. */
void watchHostMemory(Storage& storage);

/** Records what the program has written, unless a command may be writing there too. The caller holds the lock. */
void recordHostWrites(Storage& storage);
/** Records bytes that a read has put straight into a storage other than `source`. */
void recordArrival(const HostView& view, const Storage* source);

/** The storages count the command among their `users` already. `event` is null if it was refused. */
void followUse(Storages storages, cl_event event);
/** Takes a new copy of each storage whose commands have finished. A callback names the event that it was told of. */
void noticeIdleHostMemory(cl_event complete);
/** Records what the program has written for commands that have not begun, before a user event lets them go. */
void recordLateHostWrites();

}  // namespace carbon::opencl
