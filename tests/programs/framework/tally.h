#pragma once

#include "buffer.h"
#include "kernel.h"
#include "screen.h"

// A whole program around one buffer that each dispatch rewrites in place, so that the picture tells which
// work ran, and in what order.
struct Tally {
  explicit Tally(Needs needs = {}) : gpu(std::move(needs)) {}

  void record(VkCommandBuffer cmd, uint32_t seed) const { kernel.dispatch(cmd, set, seed); }
  // Makes the dispatch all that `commands` holds.
  VkCommandBuffer recordAlone(const Commands& commands, uint32_t seed) const {
    record(commands.begin(), seed);
    commands.end();
    return commands;
  }
  // Tells the model that a dispatch has run.
  void ran(uint32_t seed) { model = stirred(model, seed); }
  // Dispatches in the frame's own command buffer.
  void step(uint32_t seed) {
    record(screen.cmd(), seed);
    ran(seed);
  }
  // Paints from the host. The device must be done with the buffer.
  void write(VkRect2D area, uint32_t seed) {
    paint(data.words, area, seed);
    paint(model, area, seed);
  }
  void show() { screen.show(data, model); }

  Gpu gpu;
  Screen screen{gpu};
  Kernel kernel{gpu};
  Pixels model = pattern(1);
  Buffer data{gpu, model};
  VkDescriptorSet set = kernel.set({storage(data), storage(data)});
};
