// What the support files that reach images share.
#pragma once

#include "gles-support.h"

namespace replay_LABEL {

/** A context that lacks the state leaves 0. */
inline GLint stateOf(GLenum name) {
  GLint value = 0;
  glGetIntegerv(name, &value);
  return value;
}

inline void attach(GLenum target, GLenum point, const ImagePlace& place) {
  const bool layered = place.target == GL_TEXTURE_3D || place.target == GL_TEXTURE_2D_ARRAY ||
                       place.target == GL_TEXTURE_CUBE_MAP_ARRAY || place.target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY;
  if (place.renderbuffer) {
    glFramebufferRenderbuffer(target, point, GL_RENDERBUFFER, place.renderbuffer);
  } else if (layered) {
    glFramebufferTextureLayer(target, point, place.texture, place.level, place.layer);
  } else {
    glFramebufferTexture2D(target, point, place.target, place.texture, place.level);
  }
}

/** While it lasts, nothing limits a blit, and there are two framebuffers to bind for one. */
struct BlitState {
  BlitState() {
    glGenFramebuffers(2, framebuffers);
    glDisable(GL_SCISSOR_TEST);
    glDisable(GL_RASTERIZER_DISCARD);
  }

  ~BlitState() {
    if (scissors) glEnable(GL_SCISSOR_TEST);
    if (discards) glEnable(GL_RASTERIZER_DISCARD);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, read);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, draw);
    glDeleteFramebuffers(2, framebuffers);
  }

  const GLint read = stateOf(GL_READ_FRAMEBUFFER_BINDING), draw = stateOf(GL_FRAMEBUFFER_BINDING);
  const bool scissors = glIsEnabled(GL_SCISSOR_TEST), discards = glIsEnabled(GL_RASTERIZER_DISCARD);
  GLuint framebuffers[2];
};

}  // namespace replay_LABEL
