#pragma once

#include "player/gles/player.h"

namespace carbon::gles {

/** The driver's handle of an EGL image. */
EGLImage imageHandle(Player& player, uint64_t id);

}  // namespace carbon::gles
