// A window changes size with no call, and the driver resizes the surface's buffers some time later.
#pragma once

#include "recorder/gles/record.h"

namespace carbon::gles {

struct Size {
  GLsizei width, height;

  bool operator==(const Size&) const = default;
};

SurfaceState noteSurface(Record& e, EGLDisplay display, EGLSurface surface, bool isPixmap, bool isWindow);

/** What EGL says, which may be the size of the window and not of the buffers. Some drivers resize them when asked. */
Size queriedSize(const SurfaceState& surface);

/** After the context has been given its surfaces, and before that call is recorded. */
void noteCurrentSurfaces(Context& context);
void noteSwap(Context& context);

/** Has the driver resize the context's surfaces, if its next draw would, and records their new sizes. */
void followWindows(Context& context);
/** Likewise, unless only framebuffer objects are bound: a driver leaves the surfaces alone until they are used. */
void followWindowsIfBound(Context& context);

/** While it lives, one of the context's two surfaces is the one that GL reads. */
class ReadingFrom {
 public:
  ReadingFrom(const Context& context, const SurfaceState& surface);
  ReadingFrom(const ReadingFrom&) = delete;
  ~ReadingFrom();

 private:
  const Context& context_;
  const bool swapped_;
};

}  // namespace carbon::gles
