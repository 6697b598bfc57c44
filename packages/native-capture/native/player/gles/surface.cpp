#include "player/gles/surface.h"

#include <utility>

#include "core/gles/image-transfer.h"
#include "player/shared-library.h"

namespace carbon::gles {
namespace {

const SharedLibrary& waylandEgl() {
  static const SharedLibrary library("libwayland-egl.so.1", "libwayland-egl1");
  return library;
}

}  // namespace

Surface::Surface(const Display& display, EGLConfig config, bool isWindow, std::vector<EGLint> attributes, GLsizei width,
                 GLsizei height)
    : width(width),
      height(height),
      display_(display),
      config_(config),
      attributes_(std::move(attributes)),
      shown_(isWindow && display.server != DisplayServer::none) {
  EGLint kinds = 0;
  driver::eglGetConfigAttrib(display.handle, config, EGL_SURFACE_TYPE, &kinds);
  // Wayland has no pbuffers, but a window that is never presented to stays unseen.
  if (shown_ || !(kinds & EGL_PBUFFER_BIT)) window_ = NativeWindow::open(display.server, width, height);
  create();
}

void Surface::create() {
  unthrottled_ = false;
  if (!window_) {
    std::vector<EGLint> list;
    // Only a window has a choice of buffers.
    for (size_t at = 0; at < attributes_.size(); at += 2) {
      if (attributes_[at] != EGL_RENDER_BUFFER) list.insert(list.end(), {attributes_[at], attributes_[at + 1]});
    }
    list.insert(list.end(), {EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE});
    const bool srgb = std::ranges::count(attributes_, EGL_GL_COLORSPACE_SRGB);
    handle =
        succeeded(driver::eglCreatePbufferSurface(display_.handle, config_, list.data()),
                  srgb ? "create an sRGB pbuffer. Mesa 25.0 has them only under a display server, so replay in a window"
                       : "create a pbuffer");
    return;
  }
  std::vector<EGLAttrib> list(attributes_.begin(), attributes_.end());
  list.push_back(EGL_NONE);
  uint32_t xcbWindow = uint32_t(window_->handle());
  if (display_.server == DisplayServer::wayland) {
    waylandWindow_ =
        waylandEgl().get<void* (*)(uintptr_t, int, int)>("wl_egl_window_create")(window_->handle(), width, height);
  }
  void* native = waylandWindow_ ? waylandWindow_ : &xcbWindow;
  handle = succeeded(driver::eglCreatePlatformWindowSurface(display_.handle, config_, native, list.data()),
                     "create a window surface");
}

void Surface::destroy() {
  if (handle) driver::eglDestroySurface(display_.handle, std::exchange(handle, nullptr));
  if (waylandWindow_)
    waylandEgl().get<void (*)(void*)>("wl_egl_window_destroy")(std::exchange(waylandWindow_, nullptr));
}

void Surface::resize(GLsizei newWidth, GLsizei newHeight) {
  destroy();
  width = newWidth;
  height = newHeight;
  if (window_) window_->resize(width, height);
  create();
  applySettings();
}

void Surface::setAttribute(EGLint name, EGLint value) {
  settings_[name] = value;
  applySettings();
}

void Surface::applySettings() {
  preservesByCopy_ = false;
  for (const auto& [name, value] : settings_) {
    const bool taken = driver::eglSurfaceAttrib(display_.handle, handle, name, value);
    if (name == EGL_SWAP_BEHAVIOR) preservesByCopy_ = !taken && value == EGL_BUFFER_PRESERVED;
  }
}

void Surface::present(const Features& features) {
  crop.reset();
  // A pbuffer's swap does nothing, and a frame's time should include its work.
  if (!shown_) return driver::glFinish();
  if (!std::exchange(unthrottled_, true)) driver::eglSwapInterval(display_.handle, 0);
  const Image back{.width = width, .height = height};
  const std::vector<uint8_t> kept = preservesByCopy_ ? readImage(features, back) : std::vector<uint8_t>();
  succeeded(driver::eglSwapBuffers(display_.handle, handle), "present");
  if (preservesByCopy_ && !writeImage(features, back, kept)) {
    preservesByCopy_ = false;
    throw CallError("the program had EGL_BUFFER_PRESERVED, which this window cannot give. --offscreen can");
  }
  window_->handleEvents();
}

}  // namespace carbon::gles
