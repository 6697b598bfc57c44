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

}  // namespace replay_LABEL
