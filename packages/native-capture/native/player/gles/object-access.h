#pragma once

#include "player/gles/decoding.h"

namespace carbon::gles {

/** Makes current a context that can use an object or a surface, for one of Carbon's own commands. */
class ObjectAccess {
 public:
  ObjectAccess(Decoding& d, uint64_t id, bool isSurface = false);
  ObjectAccess(const ObjectAccess&) = delete;
  ~ObjectAccess();

  /** Null if no context can. */
  const Features* features = nullptr;
  GLuint name = 0;

 private:
  void enterProgram(PlayerHost& host, uint64_t id, bool isSurface);

  // Inside a program: what was current, and a context made for the purpose.
  Features programFeatures_;
  EGLDisplay display_ = nullptr;
  EGLDisplay oldDisplay_ = nullptr;
  EGLContext oldContext_ = nullptr;
  EGLSurface oldDraw_ = nullptr;
  EGLSurface oldRead_ = nullptr;
  EGLContext scratch_ = nullptr;
};

}  // namespace carbon::gles
