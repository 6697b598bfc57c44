#pragma once

#include <vector>

#include "core/gles/features.h"

namespace carbon::gles {

inline GLint bufferParameter(GLenum target, GLenum name) {
  GLint value = 0;
  driver::glGetBufferParameteriv(target, name, &value);
  return value;
}

/** A range of a buffer, cut at the buffer's end. It is empty if the context cannot read it. */
std::vector<uint8_t> readBuffer(const Features& features, GLuint buffer, size_t offset, size_t size);

}  // namespace carbon::gles
