// Pictures of what is not a window: the target of a cut, or of a frame that glFinish ends.
#pragma once

#include "gles-support.h"

namespace replay_LABEL {

/** Shows and saves a texture's or a renderbuffer's image. It finds the size and the target itself. */
void showImage(uint64_t frame, ImagePlace place);
/** Likewise for what draws go to. By default that is the first colour attachment, or else the depth. */
void showTarget(uint64_t frame, GLenum attachment = GL_NONE);

}  // namespace replay_LABEL
