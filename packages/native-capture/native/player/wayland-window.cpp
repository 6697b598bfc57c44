// Shows a surface through the core and xdg-shell protocols. libwayland is loaded only if a window needs it.
#include "player/wayland-window.h"

#include <poll.h>
#include <wayland-client-core.h>

#include <cstring>

#include "player/shared-library.h"

namespace carbon {
namespace {

const SharedLibrary& library() {
  static const SharedLibrary wayland("libwayland-client.so.0", "libwayland-client0");
  return wayland;
}

}  // namespace
}  // namespace carbon

#define WAYLAND(function) carbon::library().get<decltype(&function)>(#function)

// The generated protocol code calls these, and must reach the loaded library too.
#define wl_proxy_add_listener WAYLAND(wl_proxy_add_listener)
#define wl_proxy_destroy WAYLAND(wl_proxy_destroy)
#define wl_proxy_get_user_data WAYLAND(wl_proxy_get_user_data)
#define wl_proxy_get_version WAYLAND(wl_proxy_get_version)
#define wl_proxy_marshal_flags WAYLAND(wl_proxy_marshal_flags)
#define wl_proxy_set_user_data WAYLAND(wl_proxy_set_user_data)

// clang-format off
#include "wayland-protocol.h"
#include "xdg-shell-protocol.h"
#include "wayland-protocol.inc"
#include "xdg-shell-protocol.inc"
// clang-format on

namespace carbon {
namespace {

/** The connection is never closed, because drivers keep using it until the process ends. */
struct Server {
  /** Drivers damage buffers with a request from version 4. */
  static constexpr uint32_t kCompositorVersion = 4;

  wl_display* display = WAYLAND(wl_display_connect)(nullptr);
  wl_compositor* compositor = nullptr;
  xdg_wm_base* base = nullptr;

  Server() {
    if (!display)
      throw FatalError("cannot connect to the compositor that WAYLAND_DISPLAY names. --offscreen needs none");
    static const wl_registry_listener globals{.global = onGlobal,
                                              .global_remove = [](void*, wl_registry*, uint32_t) {}};
    wl_registry_add_listener(wl_display_get_registry(display), &globals, this);
    WAYLAND(wl_display_roundtrip)(display);
    if (!compositor || !base) throw FatalError("the Wayland compositor lacks wl_compositor 4 or xdg_wm_base");
    static const xdg_wm_base_listener pings{
        .ping = [](void*, xdg_wm_base* base, uint32_t serial) { xdg_wm_base_pong(base, serial); }};
    xdg_wm_base_add_listener(base, &pings, this);
  }

  static void onGlobal(void* self, wl_registry* registry, uint32_t name, const char* type, uint32_t offered) {
    const auto bind = [&]<class Proxy>(const wl_interface& wanted, uint32_t version, Proxy*& place) {
      if (strcmp(type, wanted.name) == 0 && offered >= version)
        place = static_cast<Proxy*>(wl_registry_bind(registry, name, &wanted, version));
    };
    bind(wl_compositor_interface, kCompositorVersion, static_cast<Server*>(self)->compositor);
    bind(xdg_wm_base_interface, 1, static_cast<Server*>(self)->base);
  }
};

const Server& server() {
  static const Server connected;
  return connected;
}

class WaylandWindow final : public NativeWindow {
 public:
  WaylandWindow() {
    static const xdg_surface_listener role{.configure = onConfigure};
    static const xdg_toplevel_listener toplevel{.configure = [](void*, xdg_toplevel*, int32_t, int32_t, wl_array*) {},
                                                .close = onClose};
    xdg_surface_add_listener(role_, &role, this);
    xdg_toplevel_add_listener(toplevel_, &toplevel, this);
    xdg_toplevel_set_title(toplevel_, "Carbon");
    // Nothing may be presented until the compositor has answered this empty commit.
    wl_surface_commit(surface_);
    while (!configured_) check(WAYLAND(wl_display_dispatch)(display_));
  }

  ~WaylandWindow() override {
    xdg_toplevel_destroy(toplevel_);
    xdg_surface_destroy(role_);
    wl_surface_destroy(surface_);
    WAYLAND(wl_display_flush)(display_);
  }

  void* connection() const override { return display_; }
  uintptr_t handle() const override { return reinterpret_cast<uintptr_t>(surface_); }
  void resize(uint32_t, uint32_t) override {}

  void handleEvents() override {
    if (WAYLAND(wl_display_prepare_read)(display_) == 0) {
      pollfd socket{WAYLAND(wl_display_get_fd)(display_), POLLIN, 0};
      if (poll(&socket, 1, 0) > 0) {
        check(WAYLAND(wl_display_read_events)(display_));
      } else {
        WAYLAND(wl_display_cancel_read)(display_);
      }
    }
    check(WAYLAND(wl_display_dispatch_pending)(display_));
    if (closed_) throw FatalError("the window was closed");
  }

 private:
  static void check(int result) {
    if (result < 0) throw FatalError("the connection to the Wayland compositor was lost");
  }

  static void onConfigure(void* self, xdg_surface* role, uint32_t serial) {
    xdg_surface_ack_configure(role, serial);
    static_cast<WaylandWindow*>(self)->configured_ = true;
  }

  static void onClose(void* self, xdg_toplevel*) { static_cast<WaylandWindow*>(self)->closed_ = true; }

  wl_display* const display_ = server().display;
  wl_surface* const surface_ = wl_compositor_create_surface(server().compositor);
  xdg_surface* const role_ = xdg_wm_base_get_xdg_surface(server().base, surface_);
  xdg_toplevel* const toplevel_ = xdg_surface_get_toplevel(role_);
  bool configured_ = false;
  bool closed_ = false;
};

}  // namespace

std::unique_ptr<NativeWindow> openWaylandWindow() { return std::make_unique<WaylandWindow>(); }

}  // namespace carbon
