#pragma once

#include "recorder/gles/context.h"

namespace carbon::gles {

void pushAllMappings(ShareGroup& group);

/** Records what the program has written to persistent mappings, and gives it to the device. `context` may be null. */
inline void pushMappings(Context* context) {
  if (context && context->group.hasMappings.load(std::memory_order_relaxed)) pushAllMappings(context->group);
}

/** After a wait: shows the program what the device has written to persistent mappings. */
void pullMappings(Context& context, bool idle);

bool deviceMayWrite(Context& context, GLuint buffer);

}  // namespace carbon::gles
