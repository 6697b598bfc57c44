#include "core/gles/borrowed-state.h"

namespace carbon::gles {
namespace {

/** The name by which to ask what is bound to a buffer target. */
GLenum bufferBinding(GLenum target) {
  static constexpr std::pair<GLenum, GLenum> bindings[] = {
      {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
      {GL_ELEMENT_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER_BINDING},
      {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING},
      {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
      {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING},
      {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING},
      {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER_BINDING},
      {GL_TRANSFORM_FEEDBACK_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING},
      {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING},
      {GL_ATOMIC_COUNTER_BUFFER, GL_ATOMIC_COUNTER_BUFFER_BINDING},
      {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING},
      {GL_DISPATCH_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER_BINDING},
      {GL_TEXTURE_BUFFER, GL_TEXTURE_BUFFER_BINDING},
  };
  for (const auto& [each, binding] : bindings) {
    if (each == target) return binding;
  }
  return GL_NONE;
}

GLenum textureBinding(GLenum target) {
  return target == GL_TEXTURE_EXTERNAL_OES ? GL_TEXTURE_BINDING_EXTERNAL_OES : GL_TEXTURE_BINDING_2D;
}

}  // namespace

GLuint boundBuffer(GLenum target) {
  const GLenum binding = bufferBinding(target);
  return binding ? getInteger(binding) : 0;
}

GLuint boundTexture(GLenum target) { return getInteger(textureBinding(target)); }

BorrowedState::~BorrowedState() {
  for (; !undo_.empty(); undo_.pop_back()) undo_.back()();
}

void BorrowedState::bind(PFN_glBindBuffer function, GLenum target, GLenum binding, GLuint name) {
  const GLuint old = getInteger(binding);
  if (old == name) return;
  function(target, name);
  atEnd([=] { function(target, old); });
}

void BorrowedState::bindBuffer(GLenum target, GLuint buffer) {
  bind(driver::glBindBuffer.get(), target, bufferBinding(target), buffer);
}

void BorrowedState::bindFramebuffer(GLenum target, GLuint framebuffer) {
  if (features.version < 30) target = GL_FRAMEBUFFER;
  const GLenum binding = target == GL_READ_FRAMEBUFFER ? GL_READ_FRAMEBUFFER_BINDING : GL_FRAMEBUFFER_BINDING;
  bind(driver::glBindFramebuffer.get(), target, binding, framebuffer);
}

void BorrowedState::bindRenderbuffer(GLuint renderbuffer) {
  bind(driver::glBindRenderbuffer.get(), GL_RENDERBUFFER, GL_RENDERBUFFER_BINDING, renderbuffer);
}

void BorrowedState::bindTexture(GLenum target, GLuint texture) {
  bind(driver::glBindTexture.get(), target, textureBinding(target), texture);
}

void BorrowedState::readBuffer(GLenum source) {
  const GLenum old = features.version >= 30 ? getInteger(GL_READ_BUFFER) : source;
  // Mesa may name the only buffer of a pbuffer GL_FRONT, which OpenGL ES refuses as an argument.
  if (old == source || (old == GL_FRONT && source == GL_BACK)) return;
  driver::glReadBuffer(source);
  atEnd([=] { driver::glReadBuffer(old); });
}

void BorrowedState::disable(GLenum capability) {
  if (!driver::glIsEnabled(capability)) return;
  driver::glDisable(capability);
  atEnd([=] { driver::glEnable(capability); });
}

void BorrowedState::store(GLenum name, GLint value) {
  const GLint old = getInteger(name);
  if (old == value) return;
  driver::glPixelStorei(name, value);
  atEnd([=] { driver::glPixelStorei(name, old); });
}

void BorrowedState::packTightly() {
  store(GL_PACK_ALIGNMENT, 1);
  if (features.pixelBuffers) bindBuffer(GL_PIXEL_PACK_BUFFER, 0);
  if (features.reverseRows) store(GL_PACK_REVERSE_ROW_ORDER_ANGLE, 0);
  if (!features.packRows) return;
  for (const GLenum name : {GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS, GL_PACK_SKIP_PIXELS}) store(name, 0);
}

void BorrowedState::unpackTightly() {
  store(GL_UNPACK_ALIGNMENT, 1);
  if (features.pixelBuffers) bindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
  if (!features.unpackRows) return;
  for (const GLenum name : {GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_PIXELS}) store(name, 0);
  if (features.version < 30) return;
  for (const GLenum name : {GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_IMAGES}) store(name, 0);
}

GLuint BorrowedState::generate(PFN_glGenBuffers make, PFN_glDeleteBuffers destroy) {
  GLuint name = 0;
  make(1, &name);
  atEnd([=] { destroy(1, &name); });
  return name;
}

GLuint BorrowedState::newBuffer(GLenum target) {
  const GLuint name = generate(driver::glGenBuffers.get(), driver::glDeleteBuffers.get());
  bindBuffer(target, name);
  return name;
}

GLuint BorrowedState::newFramebuffer(GLenum target) {
  const GLuint name = generate(driver::glGenFramebuffers.get(), driver::glDeleteFramebuffers.get());
  bindFramebuffer(target, name);
  return name;
}

GLuint BorrowedState::newRenderbuffer() {
  const GLuint name = generate(driver::glGenRenderbuffers.get(), driver::glDeleteRenderbuffers.get());
  bindRenderbuffer(name);
  return name;
}

GLuint BorrowedState::newTexture() {
  const GLuint name = generate(driver::glGenTextures.get(), driver::glDeleteTextures.get());
  bindTexture(GL_TEXTURE_2D, name);
  return name;
}

}  // namespace carbon::gles
