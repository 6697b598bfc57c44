// Programs that break the specification in small ways, which lavapipe forgives.
#include <cstdio>

#include "framework/framework.h"

namespace {

void useNothing(const Gpu& gpu, bool maps) {
  const VkMemoryAllocateInfo empty{S_TYPE(MEMORY_ALLOCATE_INFO)};
  VkDeviceMemory memory = nullptr;
  CHECK(vkAllocateMemory(gpu, &empty, nullptr, &memory));
  if (void* pointer; maps) {
    CHECK(vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, &pointer));
    vkUnmapMemory(gpu, memory);
  }
  vkFreeMemory(gpu, memory, nullptr);
  CHECK(vkQueueSubmit(gpu.queue, 0, kGarbage, nullptr));
  const VkDeviceQueueInfo2 absent{S_TYPE(DEVICE_QUEUE_INFO_2), .flags = VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT};
  VkQueue queue;
  vkGetDeviceQueue2(gpu, &absent, &queue);
}

void leaveChainUnset(const Gpu& gpu, uintptr_t garbage) {
  const VkCommandBufferAllocateInfo info{S_TYPE(COMMAND_BUFFER_ALLOCATE_INFO),
                                         .pNext = reinterpret_cast<void*>(garbage), .commandPool = gpu.commandPool,
                                         .commandBufferCount = 1};
  VkCommandBuffer commands;
  CHECK(vkAllocateCommandBuffers(gpu, &info, &commands));
  vkFreeCommandBuffers(gpu, gpu.commandPool, 1, &commands);
}

void readQueryIntoTooLittle(const Gpu& gpu) {
  const auto pool = gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                               {S_TYPE(QUERY_POOL_CREATE_INFO), .queryType = VK_QUERY_TYPE_TIMESTAMP, .queryCount = 1});
  runNow(gpu, [&](VkCommandBuffer cmd) {
    vkCmdResetQueryPool(cmd, pool, 0, 1);
    vkCmdWriteTimestamp(cmd, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 0);
  });
  uint64_t time;
  CHECK(vkGetQueryPoolResults(gpu, pool, 0, 1, 4, &time, sizeof time, VK_QUERY_RESULT_64_BIT));
}

}  // namespace

CASE("forgiven-calls", "") {
  Tally tally;
  for (uint32_t frame : frames()) {
    useNothing(tally.gpu, frame == 0);
    for (const uintptr_t garbage : {uintptr_t(8), uintptr_t(0xdeadbeef), uintptr_t(0xcdcdcdcdcdcdcdc8)})
      leaveChainUnset(tally.gpu, garbage);
    readQueryIntoTooLittle(tally.gpu);
    tally.step(frame);
    tally.show();
  }
}

// The memory has a type that does not exist, and is the buffer's second. Each write lies outside the mapped range.
CASE("forgiven-memory", "") {
  const Gpu gpu;
  Screen screen(gpu);
  const auto buffer = makeBuffer(gpu);
  const auto first = allocate(gpu, requirementsOf(gpu, buffer));
  const auto memory = gpu.create(vkAllocateMemory, vkFreeMemory,
                                 {S_TYPE(MEMORY_ALLOCATE_INFO), .allocationSize = kBytes, .memoryTypeIndex = 3});
  CHECK(vkBindBufferMemory(gpu, buffer, first, 0));
  CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
  for (uint32_t frame : frames()) {
    const std::span words(mapWords(gpu, memory, 0, frame % 2 * 4).data(), kWords);
    if (frame % 3 == 0) mapWords(gpu, memory, 64, 4);
    store(words, pattern(frame));
    const VkMappedMemoryRange beyond{S_TYPE(MAPPED_MEMORY_RANGE), .memory = memory, .offset = 4, .size = 4 * kBytes};
    CHECK(vkFlushMappedMemoryRanges(gpu, 1, &beyond));
    vkUnmapMemory(gpu, memory);
    screen.show(buffer, pattern(frame));
  }
}

// It allocates until the pool is full, which lavapipe never says. It prints how many sets it got.
CASE("endless-pool", "") {
  const Gpu gpu({.window = false});
  const auto layout = gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                 {S_TYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO)});
  const auto pool =
      gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool, {S_TYPE(DESCRIPTOR_POOL_CREATE_INFO), .maxSets = 4});
  const VkDescriptorSetAllocateInfo info{S_TYPE(DESCRIPTOR_SET_ALLOCATE_INFO), .descriptorPool = pool,
                                         .descriptorSetCount = 1, .pSetLayouts = layout.address()};
  for (int round = 0; round < 2; round++) {
    uint32_t count = 0;
    for (VkDescriptorSet set; count < 20'000 && vkAllocateDescriptorSets(gpu, &info, &set) == VK_SUCCESS;) count++;
    std::printf("%u\n", count);
    CHECK(vkResetDescriptorPool(gpu, pool, 0));
  }
}
