// Sizes that follow from a call's enums.
#pragma once

#include <algorithm>

#include "gles/api.h"

namespace carbon::gles {

/** The bytes of one index, or of one component of a vertex or a pixel. */
size_t scalarSize(GLenum type);
size_t pixelSize(GLenum format, GLenum type);
size_t vertexSize(GLint components, GLenum type);
/** How many values a piece of state has, where that is fixed. */
size_t valueCount(GLenum name);

/** The pixels that one call transfers. */
struct PixelRegion {
  GLsizei width, height, depth;
  GLenum format, type;

  size_t rowSize() const { return size_t(std::max(width, 0)) * pixelSize(format, type); }
  /** With no padding. It saturates, so that a damaged trace cannot make it small. */
  size_t size() const {
    size_t total;
    const size_t rows = size_t(std::max(height, 0)) * size_t(std::max(depth, 0));
    return __builtin_mul_overflow(rowSize(), rows, &total) ? SIZE_MAX : total;
  }
};

}  // namespace carbon::gles
