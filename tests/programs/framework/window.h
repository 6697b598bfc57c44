#pragma once

#include <xcb/xcb.h>

#include "pixels.h"

// An X11 window whose contents can be read back with no help from Vulkan.
class Window {
 public:
  Window();
  Window(const Window&) = delete;
  ~Window();

  void resize(VkExtent2D size);
  // Alpha is zero.
  Pixels read() const;

  xcb_connection_t* connection;
  xcb_window_t id;
  VkExtent2D extent{kSide, kSide};
};
