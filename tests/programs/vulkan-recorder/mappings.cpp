#include <cstdio>

#include "framework/framework.h"

// Touches what the device wrote without waiting for it, and prints whether it was there. It needs the layer that
// finishes each submission.
CASE("unsynchronised-access", "") {
  const Gpu gpu({.window = false});
  const Buffer data(gpu, Pixels(kWords));
  const Commands work(gpu);
  fillWords(work.begin(), data, 7);
  work.end();
  submit(gpu, {work});
  volatile uint32_t* words = data.words.data();
  const bool read = words[0] == 7;
  words[kWords / 2 + 1] = 1;
  std::printf("read %d\nwrite %d\n", read, words[kWords / 2] == 7);
  CHECK(vkQueueWaitIdle(gpu.queue));
  expect(words[0] == 7 && words[kWords / 2] == 7, "a wait did not bring the device's writes");
}

// Uses memory that is not coherent, which only `disable.coherentBit` or capable-device.cpp offers here.
CASE("not-coherent", "") {
  Gpu gpu({.window = false});
  VkPhysicalDeviceMemoryProperties all;
  vkGetPhysicalDeviceMemoryProperties(gpu.physical, &all);
  uint32_t type = 0;
  constexpr VkMemoryPropertyFlags kBoth = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  while ((all.memoryTypes[type].propertyFlags & kBoth) != VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT) {
    if (++type == all.memoryTypeCount) unsupported("memory that is not coherent");
  }
  const auto buffer = makeBuffer(gpu);
  const auto memory = gpu.create(
      vkAllocateMemory, vkFreeMemory,
      {S_TYPE(MEMORY_ALLOCATE_INFO), .allocationSize = requirementsOf(gpu, buffer).size, .memoryTypeIndex = type});
  CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
  const auto words = mapWords(gpu, memory, 0, kBytes);
  const VkMappedMemoryRange range{S_TYPE(MAPPED_MEMORY_RANGE), .memory = memory, .size = kBytes};
  const Kernel kernel(gpu);
  const VkDescriptorSet set = kernel.set({storage(buffer), storage(buffer)});
  Pixels model = pattern(1);
  store(words, model);
  for (uint32_t frame : frames()) {
    paint(words, patch(frame), frame);
    paint(model, patch(frame), frame);
    CHECK(vkFlushMappedMemoryRanges(gpu, 1, &range));
    runNow(gpu, [&](VkCommandBuffer cmd) { kernel.dispatch(cmd, set, frame); });
    model = stirred(model, frame);
    CHECK(vkInvalidateMappedMemoryRanges(gpu, 1, &range));
    expect(std::ranges::equal(words, model), "the mapping does not hold what the device computed");
  }
}

// The host fills a buffer that aliases an optimal image, and much of what it writes equals what the image left there.
static void writeOverImage(bool imageLives, bool deviceIsBusy) {
  Gpu gpu;
  Screen screen(gpu);
  const auto memory = allocate(gpu, requirementsOf(gpu, Image(gpu)));
  const auto buffer = makeBuffer(gpu);
  CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
  const auto words = mapWords(gpu, memory, 0, kBytes);
  runNow(gpu, [&](VkCommandBuffer cmd) { fillWords(cmd, buffer, 1); });
  const Buffer other(gpu);
  const Commands work(gpu);
  fillWords(work.begin(), other, 1);
  work.end();
  Owned<VkImage> image;
  for (uint32_t frame : frames()) {
    if (frame == 0) {
      image = gpu.create(vkCreateImage, vkDestroyImage, kImageInfo);
      CHECK(vkBindImageMemory(gpu, image, memory, 0));
      runNow(gpu, [&](VkCommandBuffer cmd) {
        const VkClearColorValue white = clearColor(~0u);
        transition(cmd, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        vkCmdClearColorImage(cmd, image, VK_IMAGE_LAYOUT_GENERAL, &white, 1, &kColorRange);
      });
      if (!imageLives) image.reset();
      if (deviceIsBusy) submit(gpu, {work});
      store(words, Pixels(kWords, ~0u));
    }
    Pixels model(kWords, ~0u);
    store(model, pattern(frame, 200), 100);
    store(words, pattern(frame, 200), 100);
    screen.show(buffer, model);
  }
}

CASE("written-over-image", "") { writeOverImage(true, false); }
CASE("written-over-image-while-busy", "") { writeOverImage(true, true); }
CASE("written-over-destroyed-image-while-busy", "") { writeOverImage(false, true); }
