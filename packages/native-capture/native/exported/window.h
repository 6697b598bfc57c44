#pragma once

#include "support.h"

namespace replay_LABEL {

/** Copies 8-bit RGBA pixels to an X11 window, which takes their size. */
void showInWindow(uint32_t width, uint32_t height, const uint8_t* topRow, ptrdiff_t stride);

}  // namespace replay_LABEL
