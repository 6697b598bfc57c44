#include "player/window.h"

#include "player/wayland-window.h"
#include "player/xcb-window.h"

namespace carbon {

std::unique_ptr<NativeWindow> NativeWindow::open(DisplayServer server, uint32_t width, uint32_t height) {
  return server == DisplayServer::wayland ? openWaylandWindow() : openXcbWindow(width, height);
}

}  // namespace carbon
