// Several resources on the same bytes.
#include "framework/framework.h"

// Three buffers overlap by halves. The host and two of them write, and the third is shown.
CASE("memory-aliased-buffers", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu);
  const auto memory = allocate(gpu, requirementsOf(gpu, makeBuffer(gpu, 2 * kBytes)));
  const auto low = makeBuffer(gpu), middle = makeBuffer(gpu), high = makeBuffer(gpu);
  CHECK(vkBindBufferMemory(gpu, low, memory, 0));
  const VkBindBufferMemoryInfo binds[]{
      {S_TYPE(BIND_BUFFER_MEMORY_INFO), .buffer = middle, .memory = memory, .memoryOffset = kBytes / 2},
      {S_TYPE(BIND_BUFFER_MEMORY_INFO), .buffer = high, .memory = memory, .memoryOffset = kBytes}};
  CHECK(vkBindBufferMemory2(gpu, 2, binds));
  const auto words = mapWords(gpu, memory, 0, 2 * kBytes);
  Pixels model = pattern(1, 2 * kWords);
  store(words, model);
  const VkDescriptorSet sets[]{kernel.set({storage(low), storage(low)}), kernel.set({storage(high), storage(high)})};
  for (uint32_t frame : frames()) {
    store(words, pattern(frame, 200), kWords - 100);
    store(model, pattern(frame, 200), kWords - 100);
    const uint32_t first = frame % 2 * kWords;
    kernel.dispatch(screen.cmd(), sets[frame % 2], frame);
    store(model, stirred(Words(model).subspan(first, kWords), frame), first);
    screen.show(middle, Words(model).subspan(kWords / 2, kWords));
  }
}

// The buffer that wrote the bytes is destroyed a frame before the one that reads them is made.
CASE("memory-outlives-buffer", "") {
  Gpu gpu;
  Screen screen(gpu);
  const auto memory = allocate(gpu, requirementsOf(gpu, makeBuffer(gpu)));
  Pixels model(kWords);
  for (uint32_t frame : frames()) {
    const auto buffer = makeBuffer(gpu);
    CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
    const uint32_t count = frame == 0 ? kWords : 500, first = frame * 333 % 3500;
    fillWords(screen.cmd(), buffer, stir(0, frame), count, first);
    store(model, Pixels(count, stir(0, frame)), first);
    screen.show(buffer, model);
  }
}

// Two images that are made alike, with the alias flag, share contents and layout.
CASE("memory-aliased-images", "") {
  Gpu gpu;
  Screen screen(gpu);
  VkImageCreateInfo info = kImageInfo;
  info.flags = VK_IMAGE_CREATE_ALIAS_BIT;
  Image shown(gpu, info);
  const auto alias = gpu.create(vkCreateImage, vkDestroyImage, info);
  CHECK(vkBindImageMemory(gpu, alias, shown.memory, 0));
  Pixels model = pattern(1);
  const Buffer source(gpu, model);
  const auto upload = [&](VkCommandBuffer cmd, VkRect2D area) {
    const VkBufferImageCopy region{
        4u * (area.offset.y * kSide + area.offset.x), kSide, kSide, kColorLayer, {area.offset.x, area.offset.y, 0},
        {area.extent.width, area.extent.height, 1}};
    vkCmdCopyBufferToImage(cmd, source, alias, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    barrier(cmd);
  };
  runNow(gpu, [&](VkCommandBuffer cmd) {
    shown.moveTo(cmd, VK_IMAGE_LAYOUT_GENERAL);
    transition(cmd, alias, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    upload(cmd, kWhole);
  });
  for (uint32_t frame : frames()) {
    store(source.words, pattern(frame + 2));
    shown.moveTo(screen.cmd(), VK_IMAGE_LAYOUT_GENERAL);
    upload(screen.cmd(), patch(frame));
    paint(model, patch(frame), frame + 2);
    screen.show(shown, model);
  }
}
