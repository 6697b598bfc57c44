#pragma once

#include "recorder/frames.h"
#include "recorder/gles/surfaces.h"

namespace carbon::gles {

/** Made before a call that may end a frame, since a swap leaves nothing to grab. */
class FrameEnd {
 public:
  /** @param swapped The surface that the call swaps, or null. */
  FrameEnd(Delimiter delimiter, EGLSurface swapped);

  /** Once the call has succeeded, and before it is committed. */
  void record(Record& call) const;

 private:
  const bool ends_;
  /** The surface that is shown, if any. */
  const SurfaceState* surface_ = nullptr;
  bool swaps_ = false;
  /** Less than the surface's size if its window has shrunk since the frame first drew. */
  Size shown_{};
  /** Empty if there is no grab. */
  std::vector<uint8_t> pixels_;
};

}  // namespace carbon::gles
