#include "recorder/live/hotkey.h"

#include <dlfcn.h>
#include <xcb/xcb.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "recorder/log.h"

namespace carbon {
namespace {

/** Loaded only here, so that the recorder also runs where there is no X. */
void* library() {
  static void* const loaded = dlopen("libxcb.so.1", RTLD_NOW | RTLD_LOCAL);
  return loaded;
}

#define XCB(name) reinterpret_cast<decltype(&xcb_##name)>(dlsym(library(), "xcb_" #name))

template <class Reply>
std::unique_ptr<Reply, void (*)(void*)> owned(Reply* reply) {
  return {reply, free};
}

bool isNamed(xcb_keysym_t symbol, const std::string& name) {
  constexpr xcb_keysym_t kTab = 0xff09, kF1 = 0xffbe, kLeftControl = 0xffe3, kRightControl = 0xffe4;
  if (name == "TAB") return symbol == kTab;
  if (name == "CONTROL") return symbol == kLeftControl || symbol == kRightControl;
  return name == 'F' + std::to_string(symbol - kF1 + 1);
}

}  // namespace

Hotkey::Hotkey(const std::string& name) {
  if (name.empty()) return;
  if (library()) connection_ = XCB(connect)(nullptr, nullptr);
  if (!connection_ || XCB(connection_has_error)(connection_)) {
    logWarning("the key " + name + " cannot start a range, since there is no X display");
    return;
  }
  const xcb_setup_t* setup = XCB(get_setup)(connection_);
  const int count = setup->max_keycode - setup->min_keycode + 1;
  const auto request = XCB(get_keyboard_mapping)(connection_, setup->min_keycode, uint8_t(count));
  const auto mapping = owned(XCB(get_keyboard_mapping_reply)(connection_, request, nullptr));
  for (int key = 0; mapping && key < count; key++) {
    const xcb_keysym_t symbol = XCB(get_keyboard_mapping_keysyms)(mapping.get())[key * mapping->keysyms_per_keycode];
    if (isNamed(symbol, name)) codes_.push_back(uint8_t(setup->min_keycode + key));
  }
  if (codes_.empty())
    logWarning("this keyboard has no key " + name);
  else
    logVerbose("watching the key " + name);
}

bool Hotkey::newlyPressed() {
  if (codes_.empty()) return false;
  const auto state = owned(XCB(query_keymap_reply)(connection_, XCB(query_keymap)(connection_), nullptr));
  const bool down =
      state && std::ranges::any_of(codes_, [&](uint8_t code) { return state->keys[code / 8] >> code % 8 & 1; });
  return !std::exchange(down_, down) && down;
}

}  // namespace carbon
