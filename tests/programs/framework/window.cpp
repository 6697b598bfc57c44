#include "window.h"

#include <cstdlib>
#include <cstring>
#include <memory>

#include "case.h"

Window::Window() : connection(xcb_connect(nullptr, nullptr)) {
  expect(!xcb_connection_has_error(connection), "cannot open the display: set DISPLAY, or use xvfb-run");
  const xcb_screen_t* screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
  expect(screen->root_depth == 24, "the display must be 24 bits deep");
  id = xcb_generate_id(connection);
  // Backing store keeps the pixels readable under another case's window, and no window manager may resize this one.
  const uint32_t values[]{screen->black_pixel, XCB_BACKING_STORE_ALWAYS, true};
  xcb_create_window(connection, XCB_COPY_FROM_PARENT, id, screen->root, 0, 0, kSide, kSide, 0,
                    XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual,
                    XCB_CW_BACK_PIXEL | XCB_CW_BACKING_STORE | XCB_CW_OVERRIDE_REDIRECT, values);
  xcb_map_window(connection, id);
  xcb_flush(connection);
}

Window::~Window() { xcb_disconnect(connection); }

void Window::resize(VkExtent2D size) {
  extent = size;
  const uint32_t values[]{size.width, size.height};
  xcb_configure_window(connection, id, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT, values);
  xcb_flush(connection);
}

Pixels Window::read() const {
  const auto request = xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, id, 0, 0, extent.width, extent.height, ~0u);
  const std::unique_ptr<xcb_get_image_reply_t, void (*)(void*)> reply(xcb_get_image_reply(connection, request, nullptr),
                                                                      std::free);
  Pixels pixels(extent.width * extent.height);
  expect(reply && size_t(xcb_get_image_data_length(reply.get())) == 4 * pixels.size(), "cannot read the window");
  std::memcpy(pixels.data(), xcb_get_image_data(reply.get()), 4 * pixels.size());
  for (uint32_t& pixel : pixels) pixel &= 0xffffff;
  return pixels;
}
