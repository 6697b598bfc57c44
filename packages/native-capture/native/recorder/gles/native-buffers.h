#pragma once

#include "recorder/gles/context.h"

namespace carbon::gles {

/** Whether the context can see anything whose contents may change outside the API. */
bool hasNativeBuffers(Context& context);

/** Records the contents of those that are due. */
void recordNativeBuffers(Context& context);

}  // namespace carbon::gles
