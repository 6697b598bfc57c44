#pragma once

#include <cstdint>
#include <string>
#include <vector>

struct xcb_connection_t;

namespace carbon {

/** One key, watched over an X connection of its own. The key is not grabbed, so the program still gets it. */
class Hotkey {
 public:
  /** @param name A choice of `trigger.hotkey`, or nothing. */
  explicit Hotkey(const std::string& name);

  /** Whether it is down, and was up when last asked. */
  bool newlyPressed();

 private:
  xcb_connection_t* connection_ = nullptr;
  std::vector<uint8_t> codes_;
  bool down_ = false;
};

}  // namespace carbon
