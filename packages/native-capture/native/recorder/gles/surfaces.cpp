#include "recorder/gles/surfaces.h"

#include <unordered_map>

#include "core/gles/image-transfer.h"
#include "gles/hooks.h"
#include "recorder/gles/keep-egl-error.h"

namespace carbon::gles {
namespace {

auto& surfaces() {
  static auto& all = *new std::unordered_map<EGLSurface, std::shared_ptr<SurfaceState>>;
  return all;
}

Size sizeOf(const SurfaceState& surface) { return {surface.width, surface.height}; }

/** A clear of nothing is enough for a driver to fetch the buffers that it will draw to. */
void fetchBuffers(const Features& features) {
  BorrowedState state(features);
  for (const GLenum target : {GL_DRAW_FRAMEBUFFER, GL_READ_FRAMEBUFFER}) state.bindFramebuffer(target, 0);
  if (features.version >= 30) state.disable(GL_RASTERIZER_DISCARD);
  driver::glClear(0);
}

/** How many pixels of a row or a column from the origin a read gives. Drivers leave those outside untouched. */
GLsizei readableLength(GLsizei width, GLsizei height) {
  const GLenum format = getInteger(GL_IMPLEMENTATION_COLOR_READ_FORMAT);
  const GLenum type = getInteger(GL_IMPLEMENTATION_COLOR_READ_TYPE);
  const size_t pixel = pixelSize(format, type);
  if (!pixel) return 0;
  size_t written = 0;
  // A byte may equal one filler, but not both.
  for (const uint8_t filler : {0x00, 0xff}) {
    std::vector<uint8_t> bytes(pixel * width * height, filler);
    driver::glReadPixels(0, 0, width, height, format, type, bytes.data());
    size_t end = bytes.size();
    while (end > written && bytes[end - 1] == filler) end--;
    written = end;
  }
  return GLsizei(written / pixel);
}

/** No query gives the size of the buffers. This waits for the device, so it is done only when a change is likely. */
Size probedSize(const Context& context, const SurfaceState& surface) {
  const ReadingFrom reading(context, surface);
  fetchBuffers(context.features);
  BorrowedState state(context.features);
  if (!bindImage(state, GL_READ_FRAMEBUFFER, {})) return queriedSize(surface);
  state.packTightly();
  const GLsizei most = getInteger(GL_MAX_RENDERBUFFER_SIZE);
  const Size size{readableLength(most, 1), readableLength(1, most)};
  const auto isPlausible = [&](GLsizei side) { return side > 0 && side < most; };
  return isPlausible(size.width) && isPlausible(size.height) ? size : queriedSize(surface);
}

void takeSize(const Context& context, SurfaceState& surface) {
  const Size size = probedSize(context, surface);
  driver::glGetError();
  if (size == sizeOf(surface)) return;
  surface.width = size.width;
  surface.height = size.height;
  record::carbonGlResizeSurface(eglIdOf(Kind::EGLSurface, surface.handle), size.width, size.height);
}

/** Calls `visit` once for each of the context's surfaces that is a window. */
template <class Visit>
void forEachWindow(const Context& context, Visit visit) {
  if (context.draw && context.draw->isWindow) visit(*context.draw);
  if (context.read && context.read->isWindow && context.read != context.draw) visit(*context.read);
}

}  // namespace

std::shared_ptr<SurfaceState> surfaceState(EGLSurface surface) {
  const std::lock_guard lock(eglObjectsMutex);
  const auto found = surfaces().find(surface);
  return found == surfaces().end() ? nullptr : found->second;
}

SurfaceState noteSurface(Record& e, EGLDisplay display, EGLSurface surface, bool isPixmap, bool isWindow) {
  SurfaceState state{.display = display, .handle = surface, .isPixmap = isPixmap, .isWindow = isWindow};
  if (e.failed) return state;
  const Size size = queriedSize(state);
  state.width = size.width;
  state.height = size.height;
  const std::lock_guard lock(eglObjectsMutex);
  surfaces()[surface] = std::make_shared<SurfaceState>(state);
  return state;
}

Size queriedSize(const SurfaceState& surface) {
  const KeepEglError keep;
  Size size = sizeOf(surface);
  driver::eglQuerySurface(surface.display, surface.handle, EGL_WIDTH, &size.width);
  driver::eglQuerySurface(surface.display, surface.handle, EGL_HEIGHT, &size.height);
  // A surface that was destroyed while current refuses the question.
  driver::eglGetError();
  return size;
}

void noteCurrentSurfaces(Context& context) {
  context.mayResize = false;
  forEachWindow(context, [&](SurfaceState& window) {
    // A context's first viewport is the size that its surface has now, so a replay needs that before this call.
    if (!context.hadSurface || !window.user) {
      // Zink 22 can hang in a read from a new context, so a window of unchanged size is not probed.
      if (queriedSize(window) != sizeOf(window)) takeSize(context, window);
      window.mayResize = false;
    } else if (window.user != &context) {
      window.mayResize = true;
    }
    if (!window.user) window.user = &context;
    context.mayResize |= window.mayResize;
  });
  if (!context.draw) return;
  context.draw->user = &context;
  context.hadSurface = true;
}

void noteSwap(Context& context) {
  SurfaceState& surface = *context.draw;
  if (!surface.isWindow) return;
  context.mayResize = surface.mayResize = true;
  surface.clearedLastFrame = std::exchange(surface.cleared, false);
}

void after::glClear(Context& context, GLbitfield mask) {
  SurfaceState* const surface = context.draw.get();
  if (!surface || surface->cleared || !(mask & GL_COLOR_BUFFER_BIT) || !Recording::current().cutLive()) return;
  surface->cleared = !getInteger(GL_FRAMEBUFFER_BINDING) && !driver::glIsEnabled(GL_SCISSOR_TEST);
}

void followWindows(Context& context) {
  if (!std::exchange(context.mayResize, false)) return;
  // In this order, a resize that comes in between shows as a difference.
  fetchBuffers(context.features);
  driver::glGetError();
  forEachWindow(context, [&](SurfaceState& window) {
    if (std::exchange(window.mayResize, false) && queriedSize(window) != sizeOf(window)) takeSize(context, window);
  });
}

void followWindowsIfBound(Context& context) {
  const bool readsSurface = context.features.version >= 30 && !getInteger(GL_READ_FRAMEBUFFER_BINDING);
  if (readsSurface || !getInteger(GL_FRAMEBUFFER_BINDING)) followWindows(context);
}

void after::eglQuerySurface(EGLDisplay, EGLSurface surface, EGLint name, EGLint* value, EGLBoolean) {
  Context* const context = Context::current;
  if (!context || (name != EGL_WIDTH && name != EGL_HEIGHT)) return;
  forEachWindow(*context, [&](SurfaceState& window) {
    if (window.handle == surface && *value != (name == EGL_WIDTH ? window.width : window.height))
      context->mayResize = window.mayResize = true;
  });
}

ReadingFrom::ReadingFrom(const Context& context, const SurfaceState& surface)
    : context_(context), swapped_(context.read && context.read.get() != &surface) {
  if (!swapped_) return;
  const KeepEglError keep;
  driver::eglMakeCurrent(context.display, surface.handle, surface.handle, context.handle);
}

ReadingFrom::~ReadingFrom() {
  if (!swapped_) return;
  driver::eglMakeCurrent(context_.display, context_.draw->handle, context_.read->handle, context_.handle);
  driver::eglGetError();
}

}  // namespace carbon::gles
