#include "player/xcb-window.h"

#include <xcb/xcb.h>

#include <cstring>

#include "player/shared-library.h"

#define XCB(name) library().get<decltype(&xcb_##name)>("xcb_" #name)

namespace carbon {
namespace {

const SharedLibrary& library() {
  static const SharedLibrary xcb("libxcb.so.1", "libxcb1");
  return xcb;
}

template <class Reply>
auto owned(Reply* reply) {
  return std::unique_ptr<Reply, decltype(&free)>(reply, free);
}

/** The connection is never closed, because drivers keep using it until the process ends. */
struct Server {
  xcb_connection_t* connection;
  xcb_screen_t* screen;

  Server() {
    int number = 0;
    connection = XCB(connect)(nullptr, &number);
    if (XCB(connection_has_error)(connection)) {
      throw FatalError("cannot connect to the X server that DISPLAY names. --offscreen needs none");
    }
    xcb_screen_iterator_t screens = XCB(setup_roots_iterator)(XCB(get_setup)(connection));
    while (number--) XCB(screen_next)(&screens);
    screen = screens.data;
  }

  xcb_atom_t atom(const char* name) const {
    const auto asked = XCB(intern_atom)(connection, false, strlen(name), name);
    const auto reply = owned(XCB(intern_atom_reply)(connection, asked, nullptr));
    return reply ? reply->atom : 0;
  }

  /** Returns once the server has carried out every request. */
  void sync() const { owned(XCB(get_input_focus_reply)(connection, XCB(get_input_focus)(connection), nullptr)); }
};

const Server& server() {
  static const Server connected;
  return connected;
}

class XcbWindow final : public NativeWindow {
 public:
  XcbWindow(uint32_t width, uint32_t height) {
    const xcb_screen_t& screen = *server().screen;
    XCB(create_window)
    (connection_, XCB_COPY_FROM_PARENT, id_, screen.root, 0, 0, width, height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
     screen.root_visual, XCB_CW_BACK_PIXEL, &screen.black_pixel);
    const auto set = XCB(change_property);
    const char title[] = "Carbon";
    set(connection_, XCB_PROP_MODE_REPLACE, id_, XCB_ATOM_WM_NAME, XCB_ATOM_STRING, 8, strlen(title), title);
    set(connection_, XCB_PROP_MODE_REPLACE, id_, server().atom("WM_PROTOCOLS"), XCB_ATOM_ATOM, 32, 1, &close_);
    XCB(map_window)(connection_, id_);
    server().sync();
  }

  ~XcbWindow() override {
    XCB(destroy_window)(connection_, id_);
    XCB(flush)(connection_);
  }

  void* connection() const override { return connection_; }
  uintptr_t handle() const override { return id_; }

  void resize(uint32_t width, uint32_t height) override {
    const uint32_t size[] = {width, height};
    XCB(configure_window)(connection_, id_, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT, size);
    server().sync();
  }

  void handleEvents() override {
    while (const auto event = owned(XCB(poll_for_event)(connection_))) {
      if ((event->response_type & 0x7f) != XCB_CLIENT_MESSAGE) continue;
      if (reinterpret_cast<xcb_client_message_event_t*>(event.get())->data.data32[0] != close_) continue;
      throw FatalError("the window was closed");
    }
    if (XCB(connection_has_error)(connection_)) throw FatalError("the connection to the X server was lost");
  }

 private:
  xcb_connection_t* const connection_ = server().connection;
  const xcb_window_t id_ = XCB(generate_id)(connection_);
  const xcb_atom_t close_ = server().atom("WM_DELETE_WINDOW");
};

}  // namespace

std::unique_ptr<NativeWindow> openXcbWindow(uint32_t width, uint32_t height) {
  return std::make_unique<XcbWindow>(width, height);
}

}  // namespace carbon
