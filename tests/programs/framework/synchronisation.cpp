#include "synchronisation.h"

#include <chrono>
#include <thread>

Owned<VkFence> makeFence(const Gpu& gpu, VkFenceCreateFlags flags) {
  return gpu.create(vkCreateFence, vkDestroyFence, {S_TYPE(FENCE_CREATE_INFO), .flags = flags});
}

Owned<VkSemaphore> makeSemaphore(const Gpu& gpu) {
  return gpu.create(vkCreateSemaphore, vkDestroySemaphore, {S_TYPE(SEMAPHORE_CREATE_INFO)});
}

Owned<VkEvent> makeEvent(const Gpu& gpu) {
  return gpu.create(vkCreateEvent, vkDestroyEvent, {S_TYPE(EVENT_CREATE_INFO)});
}

void waitAndReset(const Gpu& gpu, VkFence fence) {
  CHECK(vkWaitForFences(gpu, 1, &fence, true, kPatience));
  CHECK(vkResetFences(gpu, 1, &fence));
}

Owned<VkSemaphore> makeTimeline(const Gpu& gpu, uint64_t value) {
  const VkSemaphoreTypeCreateInfo type{S_TYPE(SEMAPHORE_TYPE_CREATE_INFO), .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE,
                                       .initialValue = value};
  return gpu.create(vkCreateSemaphore, vkDestroySemaphore, {S_TYPE(SEMAPHORE_CREATE_INFO), .pNext = &type});
}

void signalTimeline(const Gpu& gpu, VkSemaphore timeline, uint64_t value) {
  const VkSemaphoreSignalInfo info{S_TYPE(SEMAPHORE_SIGNAL_INFO), .semaphore = timeline, .value = value};
  CHECK(vkSignalSemaphore(gpu, &info));
}

void waitTimeline(const Gpu& gpu, VkSemaphore timeline, uint64_t value) {
  const VkSemaphoreWaitInfo info{S_TYPE(SEMAPHORE_WAIT_INFO), .semaphoreCount = 1, .pSemaphores = &timeline,
                                 .pValues = &value};
  CHECK(vkWaitSemaphores(gpu, &info, kPatience));
}

void pollUntil(const char* what, const std::function<bool()>& done) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::nanoseconds(kPatience);
  while (!done()) {
    if (std::chrono::steady_clock::now() > deadline) fail(std::string("gave up waiting for ") + what);
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
}
