#pragma once

#include "player/window.h"

namespace carbon {

std::unique_ptr<NativeWindow> openXcbWindow(uint32_t width, uint32_t height);

}  // namespace carbon
