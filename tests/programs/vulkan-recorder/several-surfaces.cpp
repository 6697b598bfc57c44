// Presents that race each other.
#include <thread>

#include "framework/framework.h"

// Each thread has a device and a window of its own, and the second resizes its window.
CASE("surface-per-thread", "") {
  const auto show = [](uint32_t salt) {
    Tally tally;
    for (uint32_t frame : frames()) {
      if (salt && frame % 3 == 2) tally.screen.resize({kSide - frame, kSide - 2 * frame}, frame % 2);
      tally.step(salt + frame);
      tally.screen.show(tally.data, {});
    }
  };
  const std::jthread other(show, 100);
  show(0);
}
