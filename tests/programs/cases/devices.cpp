// Several instances and devices in one process.
#include "framework/framework.h"

// Two instances, each with a device and a window, present in turn. A third comes and goes inside a frame.
CASE("several-instances", "") {
  Tally tallies[]{Tally(), Tally()};
  for (uint32_t frame : frames()) {
    Tally& tally = tallies[frame % 2];
    if (frame % 3 == 1) {
      const Gpu brief({.window = false});
      const Buffer answer(brief, Pixels(100));
      runNow(brief, [&](VkCommandBuffer cmd) { fillWords(cmd, answer, frame, 100); });
      store(tally.data.words, answer.words);
      store(tally.model, Pixels(100, frame));
    }
    tally.step(frame);
    tally.show();
  }
}

// A second device of the same instance is made in one frame, then used and destroyed in the next.
CASE("several-devices", "") {
  Tally tally;
  std::optional<Gpu> second;
  std::optional<Buffer> data;
  for (uint32_t frame : frames()) {
    if (second) {
      runNow(*second, [&](VkCommandBuffer cmd) { copyWords(cmd, *data, *data, 100, 0, 100); });
      store(tally.data.words, data->words.last(100));
      store(tally.model, pattern(frame - 1, 100));
      data.reset();
    }
    second.emplace(Needs{.window = false, .instance = tally.gpu.instance});
    data.emplace(*second, pattern(frame, 200));
    tally.step(frame);
    tally.show();
  }
}
