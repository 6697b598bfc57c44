#pragma once

#include <utility>

#include "gles/api.h"

namespace carbon::gles {

/**
 * Every EGL call resets the thread's error, so one that the recorder makes must not hide an error that the program has
 * yet to ask for. Make one of these first.
 */
class KeepEglError {
 public:
  KeepEglError() {
    const EGLint error = driver::eglGetError();
    if (error != EGL_SUCCESS && kept_ == EGL_SUCCESS) kept_ = error;
  }

  /** The program is making an EGL call of its own. */
  static void forget() { kept_ = EGL_SUCCESS; }
  static EGLint take() { return std::exchange(kept_, EGL_SUCCESS); }

 private:
  static inline thread_local EGLint kept_ = EGL_SUCCESS;
};

}  // namespace carbon::gles
