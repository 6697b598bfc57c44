#include "core/gles/image-transfer.h"

#include <cmath>
#include <cstring>

namespace carbon::gles {
namespace {

constexpr GLenum kColor = GL_COLOR_ATTACHMENT0;

GLbitfield aspectsOf(const TransferFormat& format) {
  if (format.attachment == kColor) return GL_COLOR_BUFFER_BIT;
  return GL_DEPTH_BUFFER_BIT | (format.attachment == GL_DEPTH_STENCIL_ATTACHMENT ? GL_STENCIL_BUFFER_BIT : 0);
}

bool canRead(const Features& features, const TransferFormat& format) {
  if (format.format == GL_DEPTH_COMPONENT) return features.has("GL_NV_read_depth");
  if (format.format == GL_DEPTH_STENCIL) return features.has("GL_NV_read_depth_stencil");
  return format.format && (features.version >= 30 || format.staging == GL_RGBA8);
}

void attach(GLenum target, GLenum attachment, const Image& image) {
  if (image.renderbuffer) {
    driver::glFramebufferRenderbuffer(target, attachment, GL_RENDERBUFFER, image.renderbuffer);
  } else if (image.target == GL_TEXTURE_3D || image.target == GL_TEXTURE_2D_ARRAY ||
             image.target == GL_TEXTURE_CUBE_MAP_ARRAY || image.target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY) {
    driver::glFramebufferTextureLayer(target, attachment, image.texture, image.level, image.layer);
  } else {
    driver::glFramebufferTexture2D(target, attachment, image.target, image.texture, image.level);
  }
}

/** The renderbuffer format that has the channels of the default framebuffer, or GL_NONE. */
GLenum formatOfSurface() {
  const auto bits = [](GLenum channel) {
    GLint value = 0;
    driver::glGetFramebufferAttachmentParameteriv(GL_READ_FRAMEBUFFER, GL_BACK, channel, &value);
    return value;
  };
  static constexpr struct {
    GLint green, alpha;
    GLenum format;
  } formats[] = {{8, 8, GL_RGBA8},   {8, 0, GL_RGB8},      {6, 0, GL_RGB565},    {4, 4, GL_RGBA4},
                 {5, 1, GL_RGB5_A1}, {10, 2, GL_RGB10_A2}, {16, 16, GL_RGBA16F}, {16, 0, GL_RGB16F}};
  const GLint green = bits(GL_FRAMEBUFFER_ATTACHMENT_GREEN_SIZE), alpha = bits(GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE);
  for (const auto& each : formats) {
    if (each.green == green && each.alpha == alpha) return each.format;
  }
  return GL_NONE;
}

/**
 * Binds for reading what a swap would show of a multisampled surface. On llvmpipe, glReadPixels gives only the first
 * sample. Mesa's swap averages the samples as they are stored, even if they are sRGB.
 */
void resolveSurface(BorrowedState& state, GLsizei width, GLsizei height) {
  if (!state.features.mesa || state.features.version < 30) return;
  state.bindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
  const GLenum format = getInteger(GL_SAMPLES) > 1 ? formatOfSurface() : GL_NONE;
  if (!format) return;
  const Image resolved{.renderbuffer = state.newRenderbuffer()};
  driver::glRenderbufferStorage(GL_RENDERBUFFER, format, width, height);
  const GLuint framebuffer = state.newFramebuffer(GL_DRAW_FRAMEBUFFER);
  attach(GL_DRAW_FRAMEBUFFER, kColor, resolved);
  state.disable(GL_SCISSOR_TEST);
  state.disable(GL_RASTERIZER_DISCARD);
  if (state.features.has("GL_EXT_sRGB_write_control")) state.disable(GL_FRAMEBUFFER_SRGB_EXT);
  driver::glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
  state.bindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
}

}  // namespace

TransferFormat transferFormatOf(GLenum internalformat) {
  const auto isAnyOf = [&](std::initializer_list<GLenum> list) { return std::ranges::count(list, internalformat); };
  if (isAnyOf({GL_RGBA, GL_RGB, GL_RG, GL_RED, GL_BGRA_EXT, GL_BGRA8_EXT, GL_RGBA8, GL_RGB8, GL_RG8, GL_R8, GL_RGB565,
               GL_RGBA4, GL_RGB5_A1})) {
    return {GL_RGBA, GL_UNSIGNED_BYTE, GL_RGBA8, kColor, "R8G8B8A8_UNORM"};
  }
  if (isAnyOf({GL_RGBA32F, GL_RG32F, GL_R32F, GL_RGBA16F, GL_RGB16F, GL_RG16F, GL_R16F, GL_R11F_G11F_B10F})) {
    return {GL_RGBA, GL_FLOAT, GL_RGBA32F, kColor, "R32G32B32A32_SFLOAT"};
  }
  if (isAnyOf({GL_RGBA32UI, GL_RG32UI, GL_R32UI, GL_RGBA16UI, GL_RG16UI, GL_R16UI, GL_RGBA8UI, GL_RG8UI, GL_R8UI,
               GL_RGB10_A2UI})) {
    return {GL_RGBA_INTEGER, GL_UNSIGNED_INT, GL_RGBA32UI, kColor, "R32G32B32A32_UINT"};
  }
  if (isAnyOf({GL_RGBA32I, GL_RG32I, GL_R32I, GL_RGBA16I, GL_RG16I, GL_R16I, GL_RGBA8I, GL_RG8I, GL_R8I})) {
    return {GL_RGBA_INTEGER, GL_INT, GL_RGBA32I, kColor, "R32G32B32A32_SINT"};
  }
  if (isAnyOf({GL_RGBA16_EXT, GL_RG16_EXT, GL_R16_EXT})) {
    return {GL_RGBA, GL_UNSIGNED_SHORT, GL_RGBA16_EXT, kColor, "R16G16B16A16_UNORM"};
  }
  // A blit of depth needs equal formats.
  const GLenum same = internalformat;
  switch (internalformat) {
    case GL_SRGB8_ALPHA8:
      return {GL_RGBA, GL_UNSIGNED_BYTE, same, kColor, "R8G8B8A8_UNORM"};
    case GL_RGB10_A2:
      return {GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, same, kColor, "A2B10G10R10_UNORM_PACK32"};
    case GL_DEPTH_COMPONENT16:
      return {GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, same, GL_DEPTH_ATTACHMENT, "D16_UNORM"};
    case GL_DEPTH_COMPONENT24:
      return {GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, same, GL_DEPTH_ATTACHMENT, "D32_UNORM"};
    case GL_DEPTH_COMPONENT32F:
      return {GL_DEPTH_COMPONENT, GL_FLOAT, same, GL_DEPTH_ATTACHMENT, "D32_SFLOAT"};
    case GL_DEPTH24_STENCIL8:
      return {GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, same, GL_DEPTH_STENCIL_ATTACHMENT, "D24S8_UNORM_PACK32"};
    case GL_DEPTH32F_STENCIL8:
      return {GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV, same, GL_DEPTH_STENCIL_ATTACHMENT, nullptr};
    default:
      return {GL_NONE, GL_NONE, GL_NONE, kColor, nullptr};
  }
}

bool bindImage(BorrowedState& state, GLenum target, const Image& image) {
  if (state.features.version < 30) target = GL_FRAMEBUFFER;
  if (image.texture || image.renderbuffer) {
    state.newFramebuffer(target);
    attach(target, transferFormatOf(image.internalformat).attachment, image);
  } else {
    state.bindFramebuffer(target, 0);
    if (target == GL_READ_FRAMEBUFFER) state.readBuffer(GL_BACK);
  }
  return driver::glCheckFramebufferStatus(target) == GL_FRAMEBUFFER_COMPLETE;
}

std::vector<uint8_t> readBound(BorrowedState& state, GLsizei width, GLsizei height, const TransferFormat& format) {
  if (!canRead(state.features, format)) return {};
  std::vector<uint8_t> pixels(PixelRegion{width, height, 1, format.format, format.type}.size());
  state.packTightly();
  if (state.features.version >= 31) driver::glMemoryBarrier(GL_FRAMEBUFFER_BARRIER_BIT);
  driver::glReadPixels(0, 0, width, height, format.format, format.type, pixels.data());
  return pixels;
}

std::vector<uint8_t> readImage(const Features& features, const Image& image) {
  BorrowedState state(features);
  if (!bindImage(state, GL_READ_FRAMEBUFFER, image)) return {};
  auto pixels = readBound(state, image.width, image.height, transferFormatOf(image.internalformat));
  return driver::glGetError() ? std::vector<uint8_t>() : pixels;
}

bool writeImage(const Features& features, const Image& image, std::span<const uint8_t> pixels) {
  const TransferFormat format = transferFormatOf(image.internalformat);
  const auto [width, height] = std::pair(image.width, image.height);
  if (features.version < 30 || !format.format) return false;
  if (pixels.size() != PixelRegion{width, height, 1, format.format, format.type}.size()) return false;
  BorrowedState state(features);
  state.unpackTightly();
  // A blit converts between formats, and reaches renderbuffers and surfaces, which take no uploads.
  const Image staging{.texture = state.newTexture(), .internalformat = format.staging};
  driver::glTexImage2D(GL_TEXTURE_2D, 0, format.staging, width, height, 0, format.format, format.type, pixels.data());
  if (!bindImage(state, GL_READ_FRAMEBUFFER, staging) || !bindImage(state, GL_DRAW_FRAMEBUFFER, image)) return false;
  state.disable(GL_SCISSOR_TEST);
  state.disable(GL_RASTERIZER_DISCARD);
  driver::glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, aspectsOf(format), GL_NEAREST);
  return !driver::glGetError();
}

std::vector<uint8_t> readSurface(const Features& features, GLsizei width, GLsizei height) {
  BorrowedState state(features);
  if (!bindImage(state, GL_READ_FRAMEBUFFER, {})) return {};
  GLint type = GL_UNSIGNED_NORMALIZED;
  if (features.version >= 30) {
    driver::glGetFramebufferAttachmentParameteriv(GL_READ_FRAMEBUFFER, GL_BACK,
                                                  GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, &type);
  }
  resolveSurface(state, width, height);
  std::vector<uint8_t> pixels =
      readBound(state, width, height, transferFormatOf(type == GL_FLOAT ? GL_RGBA32F : GL_RGBA8));
  if (type != GL_FLOAT) return pixels;
  for (size_t at = 0; at < pixels.size() / sizeof(float); at++) {
    float value;
    memcpy(&value, &pixels[at * sizeof value], sizeof value);
    pixels[at] = value > 0 ? uint8_t(std::lround(std::min(value, 1.f) * 255)) : 0;
  }
  pixels.resize(pixels.size() / sizeof(float));
  return pixels;
}

std::vector<uint8_t> topLeftOf(std::vector<uint8_t> pixels, GLsizei wholeWidth, GLsizei width, GLsizei height) {
  const size_t stride = 4 * size_t(wholeWidth), row = 4 * size_t(width);
  if (pixels.size() <= row * height) return pixels;
  const uint8_t* from = pixels.data() + pixels.size() - stride * height;
  for (size_t y = 0; y < size_t(height); y++) memmove(pixels.data() + y * row, from + y * stride, row);
  pixels.resize(row * height);
  return pixels;
}

}  // namespace carbon::gles
