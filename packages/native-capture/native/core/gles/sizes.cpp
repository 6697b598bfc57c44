#include "core/gles/sizes.h"

namespace carbon::gles {
namespace {

bool isAnyOf(GLenum value, std::initializer_list<GLenum> values) { return std::ranges::count(values, value); }

/** The size of a type that holds all the components, or 0. */
size_t packedSize(GLenum type) {
  if (isAnyOf(type, {GL_UNSIGNED_SHORT_5_6_5, GL_UNSIGNED_SHORT_4_4_4_4, GL_UNSIGNED_SHORT_5_5_5_1,
                     GL_UNSIGNED_SHORT_4_4_4_4_REV_EXT, GL_UNSIGNED_SHORT_1_5_5_5_REV_EXT, GL_UNSIGNED_SHORT_8_8_APPLE,
                     GL_UNSIGNED_SHORT_8_8_REV_APPLE})) {
    return 2;
  }
  if (isAnyOf(type, {GL_UNSIGNED_INT_2_10_10_10_REV, GL_INT_2_10_10_10_REV, GL_UNSIGNED_INT_10F_11F_11F_REV,
                     GL_UNSIGNED_INT_5_9_9_9_REV, GL_UNSIGNED_INT_24_8, GL_UNSIGNED_INT_10_10_10_2_OES,
                     GL_INT_10_10_10_2_OES})) {
    return 4;
  }
  return type == GL_FLOAT_32_UNSIGNED_INT_24_8_REV ? 8 : 0;
}

size_t componentCount(GLenum format) {
  if (isAnyOf(format, {GL_RGBA, GL_RGBA_INTEGER, GL_BGRA_EXT, GL_SRGB_ALPHA_EXT})) return 4;
  if (isAnyOf(format, {GL_RGB, GL_RGB_INTEGER, GL_BGR_EXT, GL_SRGB})) return 3;
  return isAnyOf(format, {GL_RG, GL_RG_INTEGER, GL_LUMINANCE_ALPHA}) ? 2 : 1;
}

}  // namespace

size_t scalarSize(GLenum type) {
  if (type == GL_BYTE || type == GL_UNSIGNED_BYTE) return 1;
  return isAnyOf(type, {GL_SHORT, GL_UNSIGNED_SHORT, GL_HALF_FLOAT, GL_HALF_FLOAT_OES}) ? 2 : 4;
}

size_t pixelSize(GLenum format, GLenum type) { return vertexSize(GLint(componentCount(format)), type); }

size_t vertexSize(GLint components, GLenum type) {
  const size_t packed = packedSize(type);
  return packed ? packed : size_t(components) * scalarSize(type);
}

size_t valueCount(GLenum name) {
  switch (name) {
    case GL_PRIMITIVE_BOUNDING_BOX:
      return 8;
    case GL_BLEND_COLOR:
    case GL_COLOR_CLEAR_VALUE:
    case GL_COLOR_WRITEMASK:
    case GL_CURRENT_VERTEX_ATTRIB:
    case GL_SCISSOR_BOX:
    case GL_TEXTURE_BORDER_COLOR:
    case GL_VIEWPORT:
    case GL_WINDOW_RECTANGLE_EXT:
      return 4;
    case GL_COMPUTE_WORK_GROUP_SIZE:
      return 3;
    case GL_ALIASED_LINE_WIDTH_RANGE:
    case GL_ALIASED_POINT_SIZE_RANGE:
    case GL_DEPTH_RANGE:
    case GL_MAX_VIEWPORT_DIMS:
    case GL_MULTISAMPLE_LINE_WIDTH_RANGE:
    case GL_VIEWPORT_BOUNDS_RANGE_OES:
      return 2;
    default:
      return 1;
  }
}

}  // namespace carbon::gles
