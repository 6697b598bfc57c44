#pragma once

#include <cstdint>
#include <memory>

#include "player/options.h"

namespace carbon {

/** A window for an API to present to. Destroy the API's surface before it. */
class NativeWindow {
 public:
  /** `server` is not `none`. Throws a `FatalError` if it cannot be reached. */
  static std::unique_ptr<NativeWindow> open(DisplayServer server, uint32_t width, uint32_t height);
  virtual ~NativeWindow() = default;

  /** An `xcb_connection_t*` or a `wl_display*`, which all windows share. */
  virtual void* connection() const = 0;
  /** An `xcb_window_t` or a `wl_surface*`. */
  virtual uintptr_t handle() const = 0;
  virtual void resize(uint32_t width, uint32_t height) = 0;
  /** Call it once a frame. Throws a `FatalError` if the user has closed the window. */
  virtual void handleEvents() = 0;
};

}  // namespace carbon
