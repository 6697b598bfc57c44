// The calls that tell a program that work is done, after which it may read what the device wrote.
#include "gles/hooks.h"
#include "recorder/gles/encoding-rules.h"

namespace carbon::gles {

void afterSynchronising(bool idle) {
  pullMappings(idle ? Wait::idle : Wait::fence);
  Context* const context = Context::current;
  if (context && hasNativeBuffers(*context)) context->outsideMayHaveChanged = true;
}

void after::glClientWaitSync(Context&, GLsync, GLbitfield, GLuint64, GLenum status) {
  if (status == GL_ALREADY_SIGNALED || status == GL_CONDITION_SATISFIED) afterSynchronising(false);
}

void after::glGetSynciv(Context&, GLsync, GLenum name, GLsizei count, GLsizei*, GLint* values) {
  if (name == GL_SYNC_STATUS && count > 0 && GLenum(*values) == GL_SIGNALED) afterSynchronising(false);
}

void after::eglClientWaitSync(EGLDisplay, EGLSync, EGLint, EGLTime, EGLint status) {
  if (status == EGL_CONDITION_SATISFIED) afterSynchronising(false);
}

void after::eglGetSyncAttrib(EGLDisplay, EGLSync, EGLint name, EGLAttrib* value, EGLBoolean) {
  if (name == EGL_SYNC_STATUS && *value == EGL_SIGNALED) afterSynchronising(false);
}

void after::eglGetSyncAttribKHR(EGLDisplay, EGLSync, EGLint name, EGLint* value, EGLBoolean) {
  if (name == EGL_SYNC_STATUS && *value == EGL_SIGNALED) afterSynchronising(false);
}

}  // namespace carbon::gles
