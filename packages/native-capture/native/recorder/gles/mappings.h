#pragma once

#include "recorder/gles/context.h"

namespace carbon::gles {

void pushAllMappings(ShareGroup& group);

/** Records what the program has written to persistent mappings, and gives it to the device. `context` may be null. */
inline void pushMappings(Context* context) {
  if (context && context->group.hasMappings.load(std::memory_order_relaxed)) pushAllMappings(context->group);
}

/** How a program has learnt that work is done. */
enum class Wait {
  /** From a result, a read-back or a swap. The API promises nothing of mappings then, but drivers do it. */
  inPassing,
  /** From a fence, which may be any context's. */
  fence,
  /** All the work of the current context has finished. */
  idle,
};

/** How many there are, in all contexts. */
inline std::atomic<uint32_t> persistentMappings{0};

/** After a wait, on any thread: shows the program what the device has written to persistent mappings. */
void pullMappings(Wait wait);

bool deviceMayWrite(Context& context, GLuint buffer);

}  // namespace carbon::gles
