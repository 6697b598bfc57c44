// What happens to surfaces with no call: windows change size, and pixmaps are drawn to.
#include <unordered_map>

#include "gles/hooks.h"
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

void afterSynchronising(bool idle) {
  Context* const context = Context::current;
  if (!context) return;
  pullMappings(*context, idle);
  if (hasNativeBuffers(*context)) context->outsideMayHaveChanged = true;
}

}  // namespace carbon::gles
