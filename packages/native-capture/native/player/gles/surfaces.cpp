// EGL's calls on surfaces. What stands for each surface is in surface.h.
#include "core/gles/image-transfer.h"
#include "gles/overrides.h"
#include "player/gles/pictures.h"

namespace carbon::gles {
namespace {

using Traits = std::optional<EGLConfigTraits>;

constexpr GLsizei kLargestSide = 1 << 15;

void checkSize(GLsizei width, GLsizei height) {
  if (width < 0 || height < 0 || width > kLargestSide || height > kLargestSide)
    throw CallError("the surface's size is impossible");
}

template <class Attribute>
void createSurface(Decoding& d, EGLDisplay dpy, bool isWindow, const Attribute* given, const Traits& traits,
                   GLsizei width, GLsizei height, uint64_t id) {
  checkSize(width, height);
  std::vector<EGLint> kept;
  for (; *given != EGL_NONE; given += 2) {
    if (*given == EGL_GL_COLORSPACE || *given == EGL_RENDER_BUFFER)
      kept.insert(kept.end(), {EGLint(given[0]), EGLint(given[1])});
  }
  Display& display = d.player.display(traits);
  d.player.surfaces[id] = std::make_shared<Surface>(display, display.configLike(traits), isWindow, kept,
                                                    std::max(width, 1), std::max(height, 1));
  d.player.displayOf[id] = dpy;
}

/** A destroyed surface lasts while it is current, so a call may name one that is no longer listed. */
std::shared_ptr<Surface> surfaceOf(Player& player, uint64_t id) {
  const auto found = player.surfaces.find(id);
  return found == player.surfaces.end() ? player.threads[player.session.call.thread].draw : found->second;
}

}  // namespace

#define CREATE_SURFACE(name, Native, Attribute, isWindow)                                         \
  void instead::name(Decoding& d, EGLDisplay dpy, EGLConfig, Native, const Attribute* attributes, \
                     const Traits& traits, int32_t width, int32_t height, uint64_t id) {          \
    createSurface(d, dpy, isWindow, attributes, traits, width, height, id);                       \
  }
CREATE_SURFACE(eglCreateWindowSurface, EGLNativeWindowType, EGLint, true)
CREATE_SURFACE(eglCreatePlatformWindowSurface, void*, EGLAttrib, true)
CREATE_SURFACE(eglCreatePlatformWindowSurfaceEXT, void*, EGLint, true)
CREATE_SURFACE(eglCreatePixmapSurface, EGLNativePixmapType, EGLint, false)
CREATE_SURFACE(eglCreatePlatformPixmapSurface, void*, EGLAttrib, false)
CREATE_SURFACE(eglCreatePlatformPixmapSurfaceEXT, void*, EGLint, false)

void instead::eglCreatePbufferSurface(Decoding& d, EGLDisplay dpy, EGLConfig, const EGLint* attributes,
                                      const Traits& traits, int32_t width, int32_t height, uint64_t id) {
  createSurface(d, dpy, false, attributes, traits, width, height, id);
  for (; *attributes != EGL_NONE; attributes += 2) {
    if (*attributes == EGL_TEXTURE_FORMAT && attributes[1] == EGL_TEXTURE_RGB)
      d.player.surfaces[id]->textureFormat = GL_RGB;
  }
}

void instead::eglDestroySurface(Decoding& d, EGLDisplay, EGLSurface id, EGLBoolean) {
  d.player.surfaces.erase(Decoding::idOf(id));
  d.player.displayOf.erase(Decoding::idOf(id));
}

void instead::carbonGlResizeSurface(Decoding& d, uint64_t id, int32_t width, int32_t height) {
  checkSize(width, height);
  const std::shared_ptr<Surface> surface = surfaceOf(d.player, id);
  if (!surface || (surface->width == width && surface->height == height)) return;
  d.player.borrow({});
  surface->resize(std::max(width, 1), std::max(height, 1));
}

void instead::carbonGlCropSurface(Decoding& d, uint64_t id, int32_t width, int32_t height) {
  if (const std::shared_ptr<Surface> surface = surfaceOf(d.player, id)) surface->crop = {width, height};
}

void instead::eglSurfaceAttrib(Decoding& d, EGLDisplay, EGLSurface id, EGLint name, EGLint value, EGLBoolean) {
  if (const std::shared_ptr<Surface> surface = surfaceOf(d.player, Decoding::idOf(id)))
    surface->setAttribute(name, value);
}

void instead::eglSwapBuffers(Decoding& d, EGLDisplay, EGLSurface, EGLBoolean) {
  if (!d.player.threads[d.session.call.thread].draw) return;
  d.player.enterThread();
  screenshotFrame(d.player);
  const Current current = d.player.current;
  d.player.borrow({current.context, current.draw, current.draw});
  current.draw->present(current.context->features);
}

void instead::eglSwapBuffersWithDamageEXT(Decoding& d, EGLDisplay dpy, EGLSurface surface, const EGLint*, EGLint,
                                          EGLBoolean) {
  eglSwapBuffers(d, dpy, surface, EGL_TRUE);
}

/** A copy stands for the binding, which few configs allow. Nothing may draw to a surface while it is bound. */
void instead::eglBindTexImage(Decoding& d, EGLDisplay, EGLSurface id, EGLint, EGLBoolean) {
  const std::shared_ptr<Surface> surface = surfaceOf(d.player, Decoding::idOf(id));
  const std::shared_ptr<Context> user = surface ? surface->user.lock() : nullptr;
  if (!user) return;
  d.player.borrow({user, surface, surface});
  std::vector<uint8_t> pixels = readSurface(user->features, surface->width, surface->height);
  for (size_t at = 3; surface->textureFormat == GL_RGB && at < pixels.size(); at += 4) pixels[at] = 255;
  BorrowedState state(d.player.enterThread().features);
  state.unpackTightly();
  driver::glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, surface->width, surface->height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                       pixels.data());
}

}  // namespace carbon::gles
