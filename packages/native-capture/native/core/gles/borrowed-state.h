// Carbon's own GL calls run in the program's context, and must leave it as they found it.
#pragma once

#include <functional>
#include <vector>

#include "core/gles/features.h"

namespace carbon::gles {

/** Changes the current context's state, and undoes the changes in reverse order when it goes. */
class BorrowedState {
 public:
  explicit BorrowedState(const Features& features) : features(features) {}
  BorrowedState(const BorrowedState&) = delete;
  ~BorrowedState();

  void bindBuffer(GLenum target, GLuint buffer);
  void bindFramebuffer(GLenum target, GLuint framebuffer);
  void bindRenderbuffer(GLuint renderbuffer);
  void bindTexture(GLenum target, GLuint texture);
  /** Of the bound read framebuffer. */
  void readBuffer(GLenum source);
  void disable(GLenum capability);

  /** Each makes transfers go to or from client memory, in rows with no padding. */
  void packTightly();
  void unpackTightly();

  /** Each binds a new object, which is deleted at the end. */
  GLuint newBuffer(GLenum target);
  GLuint newFramebuffer(GLenum target);
  GLuint newRenderbuffer();
  GLuint newTexture();

  void atEnd(std::function<void()> action) { undo_.push_back(std::move(action)); }

  const Features& features;

 private:
  void bind(PFN_glBindBuffer function, GLenum target, GLenum binding, GLuint name);
  GLuint generate(PFN_glGenBuffers make, PFN_glDeleteBuffers destroy);
  void store(GLenum name, GLint value);

  std::vector<std::function<void()>> undo_;
};

/** The buffer bound to `target`, or 0 if that is no buffer target. */
GLuint boundBuffer(GLenum target);
GLuint boundTexture(GLenum target);

}  // namespace carbon::gles
