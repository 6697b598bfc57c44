#include "gles-images.h"

namespace replay_LABEL {
namespace {

/** Null-terminated: the buffer's binding, the alignment, and what else leaves gaps. */
constexpr GLenum kUnpacking[] = {
    GL_PIXEL_UNPACK_BUFFER_BINDING, GL_UNPACK_ALIGNMENT,    GL_UNPACK_ROW_LENGTH,  GL_UNPACK_SKIP_ROWS,
    GL_UNPACK_SKIP_PIXELS,          GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_IMAGES, 0};
constexpr GLenum kPacking[] = {GL_PIXEL_PACK_BUFFER_BINDING,
                               GL_PACK_ALIGNMENT,
                               GL_PACK_ROW_LENGTH,
                               GL_PACK_SKIP_ROWS,
                               GL_PACK_SKIP_PIXELS,
                               GL_PACK_REVERSE_ROW_ORDER_ANGLE,
                               0};

void setLayout(bool reading, const GLint* from, const GLint* to) {
  const GLenum* names = reading ? kPacking : kUnpacking;
  if (from[0] != to[0]) glBindBuffer(reading ? GL_PIXEL_PACK_BUFFER : GL_PIXEL_UNPACK_BUFFER, to[0]);
  for (size_t index = 1; names[index]; index++) {
    if (from[index] != to[index]) glPixelStorei(names[index], to[index]);
  }
}

constexpr GLint kTight[7] = {0, 1};

struct ArrayBuffer {
  explicit ArrayBuffer(GLuint buffer) { glBindBuffer(GL_ARRAY_BUFFER, buffer); }
  ~ArrayBuffer() { glBindBuffer(GL_ARRAY_BUFFER, before); }

  const GLint before = stateOf(GL_ARRAY_BUFFER_BINDING);
};

}  // namespace

Tight::Tight(const void* pixels) : pixels_(pixels) {
  const GLenum* names = pixels ? kUnpacking : kPacking;
  for (size_t index = 0; names[index]; index++) saved_[index] = stateOf(names[index]);
  setLayout(!pixels, saved_, kTight);
}

Tight::~Tight() { setLayout(!pixels_, kTight, saved_); }

void clientArray(GLuint index, GLint size, GLenum type, GLboolean normalized, bool integer, GLsizei stride,
                 const void* vertices, intptr_t shift) {
  const ArrayBuffer none(0);
  // The shift is negative when a draw starts past the array's first element.
  const void* start = offset(reinterpret_cast<uintptr_t>(vertices) + shift);
  if (integer) return glVertexAttribIPointer(index, size, type, stride, start);
  glVertexAttribPointer(index, size, type, normalized, stride, start);
}

void checkLink(GLuint program, Where where) {
  GLint linked = 0;
  char log[1024] = "";
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked) return;
  glGetProgramInfoLog(program, sizeof log, nullptr, log);
  fail("the program does not link: ", log, where);
}

void waitForSync(GLsync sync, Where where) {
  constexpr GLuint64 kMinute = 60'000'000'000;
  if (glClientWaitSync(sync, GL_SYNC_FLUSH_COMMANDS_BIT, kMinute) == GL_TIMEOUT_EXPIRED)
    fail("gave up waiting", "", where);
}

void writeBuffer(GLuint buffer, const Run* runs, size_t count, const uint8_t* bytes) {
  const ArrayBuffer bound(buffer);
  for (; count--; bytes += runs++->size) glBufferSubData(GL_ARRAY_BUFFER, runs->offset, runs->size, bytes);
}

void readBuffer(GLuint buffer, GLintptr start, GLsizeiptr size, uint64_t hash, Where where) {
  if (!wantsReads()) return;
  const ArrayBuffer bound(buffer);
  const void* bytes = glMapBufferRange(GL_ARRAY_BUFFER, start, size, GL_MAP_READ_BIT);
  if (!bytes) fail("cannot map the buffer", "", where);
  noteRead(bytes, size, hash, where);
  glUnmapBuffer(GL_ARRAY_BUFFER);
}

void readPixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type, size_t size, uint64_t hash,
                Where where) {
  const Tight tight;
  void* pixels = zeros(size);
  glReadPixels(x, y, width, height, format, type, pixels);
  noteRead(pixels, size, hash, where);
}

void writeImage(const ImagePlace& place, GLenum staging, GLenum format, GLenum type, const void* pixels) {
  const bool hasStencil = format == GL_DEPTH_STENCIL, hasDepth = hasStencil || format == GL_DEPTH_COMPONENT;
  const GLenum point = hasStencil ? GL_DEPTH_STENCIL_ATTACHMENT : hasDepth ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0;
  const GLbitfield aspects =
      (hasDepth ? GL_DEPTH_BUFFER_BIT : GL_COLOR_BUFFER_BIT) | (hasStencil ? GL_STENCIL_BUFFER_BIT : 0);
  const GLint texture = stateOf(GL_TEXTURE_BINDING_2D);
  const BlitState state;

  ImagePlace source{.target = GL_TEXTURE_2D};
  glGenTextures(1, &source.texture);
  glBindTexture(GL_TEXTURE_2D, source.texture);
  glTexImage2D(GL_TEXTURE_2D, 0, staging, place.width, place.height, 0, format, type, Tight(pixels));
  glBindFramebuffer(GL_READ_FRAMEBUFFER, state.framebuffers[0]);
  attach(GL_READ_FRAMEBUFFER, point, source);
  const bool isSurface = !place.texture && !place.renderbuffer;
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, isSurface ? 0 : state.framebuffers[1]);
  if (!isSurface) attach(GL_DRAW_FRAMEBUFFER, point, place);
  glBlitFramebuffer(0, 0, place.width, place.height, 0, 0, place.width, place.height, aspects, GL_NEAREST);

  glBindTexture(GL_TEXTURE_2D, texture);
  glDeleteTextures(1, &source.texture);
}

}  // namespace replay_LABEL
