#pragma once

#include <cstdint>

namespace carbon {

enum class Delimiter : uint8_t {
  eglSwapBuffers,
  vkQueuePresentKHR,
  vkQueueWaitIdle,
  vkFrameBoundary,
  glFinish,
  glFlush,
  clEnqueueRead,
  clEnqueueMap,
  vkQueueSubmit,
  vkWaitForFences,
  clFinish,
};

/** Whether `frameDelimiters` lets this kind of call end a frame. If so, call `CallRecord::endFrame`. */
bool endsFrames(Delimiter delimiter);

/** The number of the frame in progress. */
uint64_t currentFrame();

/** The work that follows a frame: flushing, ranges and `exitAfterFrame`. `ApiScope` calls it. */
void finishFrame();

}  // namespace carbon
