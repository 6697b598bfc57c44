#pragma once

#include <map>
#include <string>

#include "core/gles/features.h"

namespace carbon::gles {

/** A context of Carbon's own in a share group. No query, capture or debug callback of the program sees its calls. */
class StagingContext {
 public:
  StagingContext(EGLDisplay display, EGLConfig config, EGLContext share, const void* group);
  StagingContext(const StagingContext&) = delete;
  ~StagingContext();

  const EGLDisplay display;
  /** As `ObjectAccess::group`. */
  const void* const group;
  /** Null if the driver refused it. */
  EGLContext handle = nullptr;
  /** By the text of the fragment shader. One that did not link is 0. */
  std::map<std::string, GLuint> programs;
};

/** Makes a context current, and puts back what was current when it goes. */
class BorrowedContext {
 public:
  BorrowedContext(EGLDisplay display, EGLContext context, EGLSurface surface = nullptr);
  BorrowedContext(const BorrowedContext&) = delete;
  ~BorrowedContext();

  bool isCurrent = false;

 private:
  EGLDisplay display_ = driver::eglGetCurrentDisplay();
  const EGLContext context_ = driver::eglGetCurrentContext();
  const EGLSurface draw_ = driver::eglGetCurrentSurface(EGL_DRAW);
  const EGLSurface read_ = driver::eglGetCurrentSurface(EGL_READ);
};

/** Null if it was made with none. */
EGLConfig configOfCurrentContext();

}  // namespace carbon::gles
