#pragma once

#include "recorder/opencl/storage.h"

namespace carbon::opencl {

/**
 * Records what the program has written so far to the storage's open mappings. A command may not use memory that is
 * mapped for writing, but programs rely on it where the device shares the host's memory. The caller holds the lock.
 */
void recordMappedWrites(Storage& storage);

}  // namespace carbon::opencl
