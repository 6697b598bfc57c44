// The few requests of the core and xdg-shell protocols that show a surface, with no headers or generated code.
#include "player/wayland-window.h"

#include <poll.h>

#include <cstring>

#include "player/shared-library.h"

namespace carbon {
namespace {

/** libwayland's `wl_message` and `wl_interface`. */
struct Interface;
struct Message {
  const char* name;
  const char* signature;
  const Interface* const* types;
};
struct Interface {
  const char* name;
  int version, requestCount;
  const Message* requests;
  int eventCount;
  const Message* events;
};

/** Each list is in the order of its opcodes, and ends with the last message that is used. */
const Interface* const kUntyped[4] = {};
const Message kBaseRequests[] = {{"destroy", "", kUntyped},
                                 {"create_positioner", "n", kUntyped},
                                 {"get_xdg_surface", "no", kUntyped},
                                 {"pong", "u", kUntyped}};
const Message kBaseEvents[] = {{"ping", "u", kUntyped}};
const Message kRoleRequests[] = {{"destroy", "", kUntyped},
                                 {"get_toplevel", "n", kUntyped},
                                 {"get_popup", "n?oo", kUntyped},
                                 {"set_window_geometry", "iiii", kUntyped},
                                 {"ack_configure", "u", kUntyped}};
const Message kRoleEvents[] = {{"configure", "u", kUntyped}};
const Message kToplevelRequests[] = {
    {"destroy", "", kUntyped}, {"set_parent", "?o", kUntyped}, {"set_title", "s", kUntyped}};
const Message kToplevelEvents[] = {{"configure", "iia", kUntyped}, {"close", "", kUntyped}};
const Interface kBase{"xdg_wm_base", 1, 4, kBaseRequests, 1, kBaseEvents};
const Interface kRole{"xdg_surface", 1, 5, kRoleRequests, 1, kRoleEvents};
const Interface kToplevel{"xdg_toplevel", 1, 3, kToplevelRequests, 2, kToplevelEvents};

enum Opcode : uint32_t {
  kDestroy = 0,
  kBind = 0,
  kCreateSurface = 0,
  kGetRegistry = 1,
  kGetToplevel = 1,
  kGetXdgSurface = 2,
  kSetTitle = 2,
  kPong = 3,
  kAckConfigure = 4,
  kCommit = 6,
};

const SharedLibrary& library() {
  static const SharedLibrary wayland("libwayland-client.so.0", "libwayland-client0");
  return wayland;
}

const Interface* builtIn(const char* name) { return library().get<const Interface*>(name); }
int onProxy(const char* function, void* proxy) { return library().get<int (*)(void*)>(function)(proxy); }

/** Sends a request, and returns the object of type `made` that it creates, if any. */
template <class... Arguments>
void* request(void* proxy, Opcode opcode, const Interface* made, uint32_t version, Arguments... arguments) {
  using Marshal = void* (*)(void*, uint32_t, const Interface*, uint32_t, uint32_t, ...);
  return library().get<Marshal>("wl_proxy_marshal_flags")(proxy, opcode, made, version, 0, arguments...);
}

template <class... Arguments>
void tell(void* proxy, Opcode opcode, Arguments... arguments) {
  request(proxy, opcode, nullptr, 0, arguments...);
}

/** One function for each of the object's events. */
template <auto... Functions>
void listen(void* proxy, void* owner) {
  static void* const functions[] = {reinterpret_cast<void*>(Functions)...};
  library().get<int (*)(void*, void* const*, void*)>("wl_proxy_add_listener")(proxy, functions, owner);
}

void ignore() {}

/** The connection is never closed, because drivers keep using it until the process ends. */
struct Server {
  /** Drivers damage buffers with a request from version 4. */
  static constexpr uint32_t kCompositorVersion = 4;

  void* display = library().get<void* (*)(const char*)>("wl_display_connect")(nullptr);
  void* compositor = nullptr;
  void* base = nullptr;

  Server() {
    if (!display)
      throw FatalError("cannot connect to the compositor that WAYLAND_DISPLAY names. --offscreen needs none");
    listen<onGlobal, ignore>(request(display, kGetRegistry, builtIn("wl_registry_interface"), 1, nullptr), this);
    onProxy("wl_display_roundtrip", display);
    if (!compositor || !base) throw FatalError("the Wayland compositor lacks wl_compositor 4 or xdg_wm_base");
    listen<onPing>(base, this);
  }

  static void onGlobal(Server* self, void* registry, uint32_t name, const char* type, uint32_t offered) {
    const auto bind = [&](const Interface* made, uint32_t version, void*& place) {
      if (strcmp(type, made->name) != 0 || offered < version) return;
      place = request(registry, kBind, made, version, name, type, version, nullptr);
    };
    bind(builtIn("wl_compositor_interface"), kCompositorVersion, self->compositor);
    bind(&kBase, 1, self->base);
  }

  static void onPing(Server*, void* base, uint32_t serial) { tell(base, kPong, serial); }
};

const Server& server() {
  static const Server connected;
  return connected;
}

class WaylandWindow final : public NativeWindow {
 public:
  WaylandWindow() {
    listen<onConfigure>(role_, this);
    listen<ignore, onClose>(toplevel_, this);
    tell(toplevel_, kSetTitle, "Carbon");
    // Nothing may be presented until the compositor has answered this empty commit.
    tell(surface_, kCommit);
    while (!configured_) check(onProxy("wl_display_dispatch", display_));
  }

  ~WaylandWindow() override {
    for (void* proxy : {toplevel_, role_, surface_}) {
      tell(proxy, kDestroy);
      library().get<void (*)(void*)>("wl_proxy_destroy")(proxy);
    }
    onProxy("wl_display_flush", display_);
  }

  void* connection() const override { return display_; }
  uintptr_t handle() const override { return reinterpret_cast<uintptr_t>(surface_); }
  void resize(uint32_t, uint32_t) override {}

  void handleEvents() override {
    if (onProxy("wl_display_prepare_read", display_) == 0) {
      pollfd socket{onProxy("wl_display_get_fd", display_), POLLIN, 0};
      if (poll(&socket, 1, 0) > 0) {
        check(onProxy("wl_display_read_events", display_));
      } else {
        library().get<void (*)(void*)>("wl_display_cancel_read")(display_);
      }
    }
    check(onProxy("wl_display_dispatch_pending", display_));
    if (closed_) throw FatalError("the window was closed");
  }

 private:
  static void check(int result) {
    if (result < 0) throw FatalError("the connection to the Wayland compositor was lost");
  }

  static void onConfigure(WaylandWindow* self, void* role, uint32_t serial) {
    tell(role, kAckConfigure, serial);
    self->configured_ = true;
  }

  static void onClose(WaylandWindow* self, void*) { self->closed_ = true; }

  void* const display_ = server().display;
  void* const surface_ = request(server().compositor, kCreateSurface, builtIn("wl_surface_interface"),
                                 Server::kCompositorVersion, nullptr);
  void* const role_ = request(server().base, kGetXdgSurface, &kRole, 1, nullptr, surface_);
  void* const toplevel_ = request(role_, kGetToplevel, &kToplevel, 1, nullptr);
  bool configured_ = false;
  bool closed_ = false;
};

}  // namespace

std::unique_ptr<NativeWindow> openWaylandWindow() { return std::make_unique<WaylandWindow>(); }

}  // namespace carbon
