#pragma once

#include <string>
#include <string_view>

#include "gles/api.h"

namespace carbon::gles {

/** Whether a list of names with spaces between them has `name`. */
bool lists(const char* names, std::string_view name);

/** What a context offers. Carbon's own calls keep within this, since an error could reach the program's callback. */
struct Features {
  static Features ofCurrentContext();

  bool has(std::string_view extension) const { return lists(extensions.c_str(), extension); }

  /** A function that became core in version `since`, under the name that this context knows. */
  template <class Pointer>
  Pointer named(int since, Function<Pointer>& core, Function<Pointer>& extension) const {
    return (version >= since ? core : extension).get();
  }

  /** 20, 30, 31 or 32. */
  int version = 0;
  std::string extensions;
  bool pixelBuffers = false;
  bool unpackRows = false;
  bool packRows = false;
  bool reverseRows = false;
  bool divisors = false;
  bool pipelines = false;
  bool debug = false;
  bool mesa = false;
};

inline GLint getInteger(GLenum name) {
  GLint value = 0;
  driver::glGetIntegerv(name, &value);
  return value;
}

/** The traits by which a replay finds a config like this one. */
EGLConfigTraits traitsOf(EGLDisplay display, EGLConfig config);

}  // namespace carbon::gles
