#include <barrier>
#include <mutex>

#include "framework/framework.h"

namespace {

constexpr uint32_t kThreads = 8;
constexpr uint32_t kShare = kWords / kThreads;

}  // namespace

// Eight threads record at once, and each writes its part of one mapping and submits for itself.
CASE("threads-recording", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  std::barrier meeting(kThreads + 1);
  std::mutex queueLock;
  const auto work = [&](uint32_t thread, VkDescriptorSet set) {
    const auto pool = makeCommandPool(gpu);
    const Commands commands(gpu, VK_COMMAND_BUFFER_LEVEL_PRIMARY, pool);
    const auto model = std::span(tally.model).subspan(thread * kShare, kShare);
    for (uint32_t frame : frames()) {
      tally.data.words[thread * kShare + frame % kShare] = model[frame % kShare] = thread;
      commands.begin();
      for (uint32_t i = 0; i < 20; i++) {
        tally.kernel.dispatch(commands, set, frame + i, kShare);
        store(model, stirred(model, frame + i));
      }
      commands.end();
      {
        const std::lock_guard lock(queueLock);
        submit(gpu, {commands});
      }
      // Between these two, the main thread presents.
      meeting.arrive_and_wait();
      meeting.arrive_and_wait();
    }
  };
  std::vector<std::jthread> threads;
  for (uint32_t thread = 0; thread < kThreads; thread++) {
    const Descriptor part = storage(tally.data, 4 * thread * kShare, 4 * kShare);
    threads.emplace_back(work, thread, tally.kernel.set({part, part}));
  }
  for ([[maybe_unused]] uint32_t frame : frames()) {
    meeting.arrive_and_wait();
    tally.show();
    meeting.arrive_and_wait();
  }
}

// A handle that one thread has just destroyed comes back from another's create, perhaps before the destroy returns.
// Lavapipe's handles are the addresses that the allocation callbacks give, so a shared free list forces that.
CASE("threads-handle-reuse", "") {
  struct Blocks {
    std::mutex lock;
    std::vector<void*> spare;
    ~Blocks() {
      for (void* block : spare) std::free(block);
    }
  } blocks;
  constexpr size_t kBlockBytes = 4096;
  const VkAllocationCallbacks callbacks{
      .pUserData = &blocks,
      .pfnAllocation =
          [](void* user, size_t size, size_t, VkSystemAllocationScope) {
            expect(size <= kBlockBytes, "a buffer object is larger than a block");
            auto& blocks = *static_cast<Blocks*>(user);
            const std::lock_guard lock(blocks.lock);
            if (blocks.spare.empty()) return std::aligned_alloc(kBlockBytes, kBlockBytes);
            void* block = blocks.spare.back();
            blocks.spare.pop_back();
            return block;
          },
      .pfnReallocation = [](void*, void*, size_t, size_t, VkSystemAllocationScope) -> void* { return nullptr; },
      .pfnFree =
          [](void* user, void* block) {
            if (!block) return;
            auto& blocks = *static_cast<Blocks*>(user);
            {
              const std::lock_guard lock(blocks.lock);
              blocks.spare.push_back(block);
            }
            // Stay inside the destroy, so that another thread takes the block first.
            std::this_thread::sleep_for(std::chrono::microseconds(50));
          }};
  Tally tally;
  const Gpu& gpu = tally.gpu;
  VkBuffer survivors[kThreads]{};
  const auto churn = [&](uint32_t thread) {
    const VkBufferCreateInfo info{S_TYPE(BUFFER_CREATE_INFO), .size = 4 * kShare, .usage = kBufferUsage};
    for (uint32_t i = 0; i < 25; i++) {
      vkDestroyBuffer(gpu, survivors[thread], &callbacks);
      CHECK(vkCreateBuffer(gpu, &info, &callbacks, &survivors[thread]));
      CHECK(vkBindBufferMemory(gpu, survivors[thread], tally.data.memory, 4 * thread * kShare));
    }
  };
  for (uint32_t frame : frames()) {
    {
      std::vector<std::jthread> threads;
      for (uint32_t thread = 0; thread < kThreads; thread++) {
        if (frame == 0 || (thread + frame) % 4 != 0) threads.emplace_back(churn, thread);
      }
    }
    // Each buffer is bound to its thread's part, so a handle that is taken for another fills the wrong place.
    for (uint32_t thread = 0; thread < kThreads; thread++) {
      fillWords(tally.screen.cmd(), survivors[thread], stir(thread, frame), kShare / 2);
      store(tally.model, Pixels(kShare / 2, stir(thread, frame)), thread * kShare);
    }
    tally.show();
  }
  for (VkBuffer buffer : survivors) vkDestroyBuffer(gpu, buffer, &callbacks);
}
