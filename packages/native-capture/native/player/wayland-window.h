#pragma once

#include "player/window.h"

namespace carbon {

/** A Wayland window takes the size of what is presented to it. */
std::unique_ptr<NativeWindow> openWaylandWindow();

}  // namespace carbon
