#pragma once

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl32.h>
// After gl32.h, whose types it uses.
#include <GLES2/gl2ext.h>
#include <X11/Xlib.h>

#include <array>
#include <cstring>
#include <functional>
#include <string>
#include <vector>

#define CHECK(condition) ((condition) ? void() : fail(#condition, __FILE__, __LINE__))
#define EXTENSION(name, TYPE) const auto name = reinterpret_cast<PFN##TYPE##PROC>(eglGetProcAddress(#name))

[[noreturn]] void fail(const char* condition, const char* file, int line);

constexpr int kSize = 64;
using Pixel = std::array<uint8_t, 4>;

/** A display with a surface and a current context. */
class Stage {
 public:
  enum Kind { pbuffer, window, pixmap, surfaceless };
  explicit Stage(Kind kind = pbuffer, int samples = 0, bool srgb = false);
  ~Stage();

  EGLContext newContext(EGLContext share);
  EGLSurface newPbuffer();
  /** Draws and presents each frame. It fails if a frame leaves an error, is blank, or is like the one before. */
  void frames(const std::function<void(int frame)>& draw);
  /** Likewise, but it is the X server that is asked for each frame. Black is taken to lie outside the picture. */
  void showFrames(const std::function<void(int frame)>& draw);
  void resizeWindow(int newWidth, int newHeight);

  const Kind kind;
  Display* x = nullptr;
  Drawable drawable = 0;
  EGLDisplay display;
  EGLConfig config;
  EGLSurface surface = EGL_NO_SURFACE;
  EGLContext context;
  int width = kSize;
  int height = kSize;
};

/** Registers a program. `tags` has words that tests choose programs by. */
struct Case {
  Case(const char* name, const char* tags, void (*run)());
};
#define CASE(function, name, tags)                        \
  static void function();                                 \
  static const Case function##Case(name, tags, function); \
  static void function()
