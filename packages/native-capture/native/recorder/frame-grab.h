#pragma once

#include <cstddef>
#include <cstdint>

namespace carbon {

/** A picture with four bytes a pixel, of which the last is ignored. */
struct Picture {
  enum Order { rgba, bgra };

  uint32_t width;
  uint32_t height;
  const uint8_t* topRow;
  /** In bytes. It is negative for a picture that lies bottom row first. */
  ptrdiff_t rowStride;
  Order order;
};

/** Whether any frame is to be grabbed, so that what is presented must be readable. */
bool grabsFrames();
/**
 * Whether the frame in progress is to be grabbed. While grabs are on, no other thread ends a frame from now until this
 * thread's `ApiScope` ends, so that a grab lies in the frame that it shows. Hold none of the recorder's locks.
 */
bool grabsThisFrame();
/** Scales the picture down and records it. Call it before recording the call that presents the picture. */
void recordFrameGrab(const Picture& picture);

}  // namespace carbon
