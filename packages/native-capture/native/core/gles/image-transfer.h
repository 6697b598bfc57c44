// Reads and writes whole images in the current context, whose state stays as it was.
#pragma once

#include <span>
#include <vector>

#include "core/gles/borrowed-state.h"
#include "core/gles/sizes.h"

namespace carbon::gles {

/** One layer of one level of a texture, or a renderbuffer. With neither, the default framebuffer. */
struct Image {
  GLuint texture = 0;
  GLuint renderbuffer = 0;
  /** For a cube map, the face. */
  GLenum target = GL_TEXTURE_2D;
  GLint level = 0;
  GLint layer = 0;
  GLsizei width = 0;
  GLsizei height = 0;
  GLenum internalformat = GL_RGBA8;
};

/** How an image travels with no loss: in a layout that every context can read, and through a texture that holds it. */
struct TransferFormat {
  GLenum format;
  GLenum type;
  GLenum staging;
  GLenum attachment;
  /** As `Picture::format`, or null. */
  const char* picture;
};

TransferFormat transferFormatOf(GLenum internalformat);

/** Attaches `image` to a framebuffer bound to `target`. Returns false if it cannot be rendered to. */
bool bindImage(BorrowedState& state, GLenum target, const Image& image);

/** From the bound read framebuffer, bottom row first. Empty if the context cannot read that format. */
std::vector<uint8_t> readBound(BorrowedState& state, GLsizei width, GLsizei height, const TransferFormat& format);

/** Empty if the image cannot be read exactly. */
std::vector<uint8_t> readImage(const Features& features, const Image& image);
/** Takes what `readImage` gave. Returns false if the context cannot do it. */
bool writeImage(const Features& features, const Image& image, std::span<const uint8_t> pixels);

/** What a swap would show of the current read surface, as 8-bit RGBA, bottom row first. */
std::vector<uint8_t> readSurface(const Features& features, GLsizei width, GLsizei height);
/** The part of what `readSurface` gave that a smaller window shows. */
std::vector<uint8_t> topLeftOf(std::vector<uint8_t> pixels, GLsizei wholeWidth, GLsizei width, GLsizei height);

}  // namespace carbon::gles
