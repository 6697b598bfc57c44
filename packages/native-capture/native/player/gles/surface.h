#pragma once

#include <map>

#include "player/gles/display.h"

namespace carbon::gles {

struct Context;

/** A window, or a pbuffer in place of a pbuffer, a pixmap or an offscreen window. */
class Surface {
 public:
  Surface(const Display& display, EGLConfig config, bool isWindow, std::vector<EGLint> attributes, GLsizei width,
          GLsizei height);
  Surface(const Surface&) = delete;
  ~Surface() { destroy(); }

  /** It must not be current. It gets a new EGL surface, since drivers notice a window's new size when they please. */
  void resize(GLsizei newWidth, GLsizei newHeight);
  /** As eglSurfaceAttrib. It lasts through a resize. */
  void setAttribute(EGLint name, EGLint value);
  /** It must be the current draw and read surface. */
  void present(const Features& features);

  EGLSurface handle = nullptr;
  GLsizei width;
  GLsizei height;
  /** How much of it the next swap shows, if its window had shrunk. */
  std::optional<std::pair<GLsizei, GLsizei>> crop;
  GLenum textureFormat = GL_RGBA;
  /** The last one that drew to it. */
  std::weak_ptr<Context> user;

 private:
  void create();
  void destroy();
  void applySettings();

  const Display& display_;
  const EGLConfig config_;
  /** With no terminator. */
  const std::vector<EGLint> attributes_;
  const bool shown_;
  std::unique_ptr<NativeWindow> window_;
  void* waylandWindow_ = nullptr;
  bool unthrottled_ = false;
  /** From eglSurfaceAttrib. */
  std::map<EGLint, EGLint> settings_;
  /** The program had its buffer preserved over a swap, which this driver refuses. */
  bool preservesByCopy_ = false;
};

}  // namespace carbon::gles
