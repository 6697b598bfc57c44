#include "core/gles/image-transfer.h"
#include "recorder/frame-grab.h"
#include "recorder/gles/encoding-rules.h"

namespace carbon::gles {
namespace {

void grab(Context& context) {
  const SurfaceState& surface = *context.draw;
  const bool readsAnother = context.read != context.draw;
  if (readsAnother) driver::eglMakeCurrent(context.display, surface.handle, surface.handle, context.handle);
  const std::vector<uint8_t> pixels = readSurface(context.features, surface.width, surface.height);
  if (readsAnother) driver::eglMakeCurrent(context.display, surface.handle, context.read->handle, context.handle);
  if (driver::glGetError() || pixels.empty()) return;
  const ptrdiff_t row = 4 * ptrdiff_t(surface.width);
  recordFrameGrab({uint32_t(surface.width), uint32_t(surface.height), &pixels.back() + 1 - row, -row, Picture::rgba});
}

}  // namespace

bool beforeDelimiter(Delimiter delimiter) {
  const bool ends = endsFrames(delimiter);
  Context* const context = Context::current;
  if (!context) return ends;
  const bool presents = delimiter == Delimiter::eglSwapBuffers;
  if (ends && context->draw && grabsThisFrame() && (presents || !getInteger(GL_FRAMEBUFFER_BINDING))) {
    const KeepEglError keep;
    grab(*context);
  }
  if (ends || presents) context->outsideMayHaveChanged = true;
  return ends;
}

}  // namespace carbon::gles
