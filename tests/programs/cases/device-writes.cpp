// Mapped memory that the device writes too. Its work is never idempotent, so a tracker that takes the
// device's bytes for the host's, or the reverse, changes the picture.
#include "framework/framework.h"

namespace {

// The device owns the words below this one and the host the rest, so they meet inside a page.
constexpr uint32_t kSplit = kWords / 2 + 4 * kGroupSize;

void stirDevicePart(Pixels& model, uint32_t seed) { store(model, stirred(Words(model).first(kSplit), seed)); }

}  // namespace

CASE("memory-shared-page", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu);
  Pixels model = pattern(1);
  const Buffer data(gpu, model);
  const VkDescriptorSet set = kernel.set({storage(data), storage(data)});
  const Commands work(gpu);
  kernel.dispatch(work.begin(), set, 9, kSplit);
  work.end();
  for (uint32_t frame : frames()) {
    submit(gpu, {work});
    stirDevicePart(model, 9);
    store(data.words, pattern(frame + 2, 100), kSplit);
    store(model, pattern(frame + 2, 100), kSplit);
    screen.show(data, model);
  }
}

// The next frame's input is computed by the host from this frame's output.
CASE("memory-read-back", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu);
  Pixels model = pattern(1);
  const Buffer input(gpu, model), output(gpu, Pixels(kWords));
  const VkDescriptorSet set = kernel.set({storage(output), storage(input)});
  for (uint32_t frame : frames()) {
    kernel.dispatch(screen.cmd(), set, frame);
    model = stirred(model, frame);
    screen.show(output, model);
    expect(std::ranges::equal(output.words, model), "the mapping does not hold what the device wrote");
    std::reverse_copy(output.words.begin(), output.words.end(), input.words.begin());
    std::reverse(model.begin(), model.end());
  }
}

// After the device overwrites them, the host puts back the very bytes that it wrote before. A comparison
// with the host's last known bytes finds no change.
CASE("memory-rewrite-same-bytes", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu);
  const Buffer data(gpu, pattern(1));
  const VkDescriptorSet set = kernel.set({storage(data), storage(data)});
  for (uint32_t frame : frames()) {
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(data, stirred(pattern(1), frame));
    store(data.words, pattern(1));
  }
}

// Submits again and again while a long chain of dispatches is still rewriting the mapping.
CASE("memory-submit-while-writing", "") {
  constexpr uint32_t kDispatches = 100, kSubmits = 8;
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu);
  Pixels model = pattern(1);
  const Buffer data(gpu, model);
  const VkDescriptorSet set = kernel.set({storage(data), storage(data)});
  const Commands slow(gpu), idle(gpu);
  slow.begin();
  for (uint32_t i = 0; i < kDispatches; i++) kernel.dispatch(slow, set, i, kSplit);
  slow.end();
  idle.begin(VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
  idle.end();
  for (uint32_t frame : frames()) {
    submit(gpu, {slow});
    for (uint32_t i = 0; i < kSubmits; i++) {
      std::this_thread::sleep_for(std::chrono::microseconds(250));
      data.words[kSplit + i] = model[kSplit + i] = stir(i, frame);
      submit(gpu, {idle});
    }
    for (uint32_t i = 0; i < kDispatches; i++) stirDevicePart(model, i);
    screen.show(data, model);
  }
}
