// What happens to surfaces with no call: windows change size, and pixmaps are drawn to. Also the ends of frames.
#include <unordered_map>

#include "core/gles/image-transfer.h"
#include "gles/hooks.h"
#include "recorder/frame-grab.h"
#include "recorder/gles/encoding-rules.h"
#include "recorder/gles/native-buffers.h"

namespace carbon::gles {
namespace {

auto& surfaces() {
  static auto& all = *new std::unordered_map<EGLSurface, std::shared_ptr<SurfaceState>>;
  return all;
}

void measure(SurfaceState& surface) {
  driver::eglQuerySurface(surface.display, surface.handle, EGL_WIDTH, &surface.width);
  driver::eglQuerySurface(surface.display, surface.handle, EGL_HEIGHT, &surface.height);
}

void recordResize(SurfaceState& surface) {
  const auto old = std::pair(surface.width, surface.height);
  const KeepEglError keep;
  measure(surface);
  // A surface that was destroyed while current refuses the question.
  driver::eglGetError();
  if (old == std::pair(surface.width, surface.height)) return;
  record::carbonGlResizeSurface(eglIdOf(Kind::EGLSurface, surface.handle), surface.width, surface.height);
}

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

std::shared_ptr<SurfaceState> surfaceState(EGLSurface surface) {
  const std::lock_guard lock(eglObjectsMutex);
  const auto found = surfaces().find(surface);
  return found == surfaces().end() ? nullptr : found->second;
}

SurfaceState noteSurface(Record& e, EGLDisplay display, EGLSurface surface, bool isPixmap) {
  SurfaceState state{.display = display, .handle = surface, .isPixmap = isPixmap};
  if (e.failed) return state;
  measure(state);
  const std::lock_guard lock(eglObjectsMutex);
  surfaces()[surface] = std::make_shared<SurfaceState>(state);
  return state;
}

/** A driver adopts a window's size when a frame first draws, so that is when the recorder looks. */
void recordOutsideChanges(Context& context) {
  context.outsideMayHaveChanged = false;
  if (context.draw) recordResize(*context.draw);
  if (context.read && context.read != context.draw) recordResize(*context.read);
  recordNativeBuffers(context);
}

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

void afterSynchronising(bool idle) {
  Context* const context = Context::current;
  if (!context) return;
  pullMappings(*context, idle);
  if (hasNativeBuffers(*context)) context->outsideMayHaveChanged = true;
}

}  // namespace carbon::gles
