#include "player/gles/staging-context.h"

namespace carbon::gles {

StagingContext::StagingContext(EGLDisplay display, EGLConfig config, EGLContext share, const void* group)
    : display(display), group(group) {
  // Contexts that share must agree on these, and EGL does not tell what the program chose.
  constexpr EGLint choices[][2] = {{EGL_NONE, EGL_NONE},
                                   {EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT, EGL_LOSE_CONTEXT_ON_RESET},
                                   {EGL_CONTEXT_OPENGL_NO_ERROR_KHR, EGL_TRUE}};
  for (const auto& [name, value] : choices) {
    const EGLint attributes[] = {EGL_CONTEXT_CLIENT_VERSION, 3, name, value, EGL_NONE};
    if (!handle) handle = driver::eglCreateContext(display, config, share, attributes);
  }
}

StagingContext::~StagingContext() {
  if (!handle) return;
  if (!programs.empty()) {
    // They belong to the share group, which goes on.
    const BorrowedContext borrowed(display, handle);
    for (const auto& [text, program] : programs) {
      if (borrowed.isCurrent) driver::glDeleteProgram(program);
    }
  }
  driver::eglDestroyContext(display, handle);
}

BorrowedContext::BorrowedContext(EGLDisplay display, EGLContext context, EGLSurface surface) {
  if (!display_) display_ = display;
  // Another context sees only work that has finished.
  if (context_) driver::glFinish();
  isCurrent = driver::eglMakeCurrent(display, surface, surface, context);
}

BorrowedContext::~BorrowedContext() { driver::eglMakeCurrent(display_, draw_, read_, context_); }

EGLConfig configOfCurrentContext() {
  const EGLDisplay display = driver::eglGetCurrentDisplay();
  EGLint wanted[] = {EGL_CONFIG_ID, 0, EGL_NONE}, count = 0;
  EGLConfig config = nullptr;
  driver::eglQueryContext(display, driver::eglGetCurrentContext(), EGL_CONFIG_ID, &wanted[1]);
  if (wanted[1]) driver::eglChooseConfig(display, wanted, &config, 1, &count);
  return config;
}

}  // namespace carbon::gles
