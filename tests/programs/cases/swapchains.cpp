#include "framework/framework.h"

// A new swapchain every second frame, by turns with and without oldSwapchain. The window's size changes too.
CASE("swapchain-recreated", "") {
  constexpr VkExtent2D kSizes[]{{kSide, kSide}, {48, 40}, {33, 57}};
  Tally tally;
  for (uint32_t frame : frames()) {
    if (frame > 0 && frame % 2 == 0) tally.screen.resize(kSizes[frame / 2 % 3], frame % 4 == 2);
    tally.step(frame);
    tally.show();
  }
}

// Each frame's image is acquired before the previous present.
CASE("swapchain-acquired-earlier", "") {
  Tally tally;
  tally.screen.acquire();
  for (uint32_t frame : frames()) {
    tally.screen.acquire();
    tally.step(frame);
    tally.show();
  }
}
