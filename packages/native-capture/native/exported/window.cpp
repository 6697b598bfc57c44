// libxcb is loaded only for a window, so a headless machine needs neither it nor its headers.
#include "window.h"

#include <algorithm>
#include <cstdlib>
#include <vector>

namespace replay_LABEL {
namespace {

template <class Result = unsigned, class... Arguments>
Result xcb(const char* name, Arguments... arguments) {
  return Function<Result(Arguments...)>{name,
                                        [](const char* each) { return findIn("libxcb.so.1", each); }}(arguments...);
}

struct Window {
  Window(uint32_t width, uint32_t height) : connection(xcb<void*>("xcb_connect", nullptr, nullptr)) {
    if (xcb<int>("xcb_connection_has_error", connection)) fail("cannot open the display: try --headless");
    struct Screens {
      const uint32_t* firstRoot;
      int left, index;
    };
    const uint32_t root = *xcb<Screens>("xcb_setup_roots_iterator", xcb<void*>("xcb_get_setup", connection)).firstRoot;
    id = xcb("xcb_generate_id", connection);
    context = xcb("xcb_generate_id", connection);
    xcb("xcb_create_window", connection, 0, id, root, 0, 0, width, height, 0, 0, 0, 0, nullptr);
    xcb("xcb_create_gc", connection, context, id, 0, nullptr);
    xcb("xcb_map_window", connection, id);
  }

  void* const connection;
  uint32_t id, context;
};

}  // namespace

void showInWindow(uint32_t width, uint32_t height, const uint8_t* topRow, ptrdiff_t stride) {
  constexpr int kWidthAndHeight = 4 | 8, kPixmapFormat = 2, kDepth = 24;
  static const Window window(width, height);
  void* const connection = window.connection;
  xcb("xcb_configure_window", connection, window.id, kWidthAndHeight, list<uint32_t>({width, height}));

  std::vector<uint32_t> pixels(size_t(width) * height);
  uint32_t* to = pixels.data();
  for (uint32_t y = 0; y < height; y++) {
    const uint8_t* from = topRow + y * stride;
    for (uint32_t x = 0; x < width; x++, from += 4) *to++ = uint32_t(from[0] << 16 | from[1] << 8 | from[2]);
  }
  const uint32_t mostRows = std::max((xcb("xcb_get_maximum_request_length", connection) - 16) / width, 1u);
  for (uint32_t y = 0; y < height; y += mostRows) {
    const uint32_t rows = std::min(mostRows, height - y);
    xcb("xcb_put_image", connection, kPixmapFormat, window.id, window.context, width, rows, 0, y, 0, kDepth,
        4 * width * rows, &pixels[size_t(y) * width]);
  }
  // A round trip, so that the frame is on the screen before the next begins.
  free(xcb<void*>("xcb_get_input_focus_reply", connection, xcb("xcb_get_input_focus", connection), nullptr));
  if (xcb<int>("xcb_connection_has_error", connection)) fail("the window was closed");
}

}  // namespace replay_LABEL
