#pragma once

#include <functional>

#include "gpu.h"

Owned<VkFence> makeFence(const Gpu& gpu, VkFenceCreateFlags flags = 0);
Owned<VkSemaphore> makeSemaphore(const Gpu& gpu);
Owned<VkEvent> makeEvent(const Gpu& gpu);
void waitAndReset(const Gpu& gpu, VkFence fence);

// Pass this as Needs::features to use the three functions below it.
inline constexpr VkPhysicalDeviceTimelineSemaphoreFeatures kTimelineFeature{
    S_TYPE(PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES), .timelineSemaphore = true};
Owned<VkSemaphore> makeTimeline(const Gpu& gpu, uint64_t value = 0);
void signalTimeline(const Gpu& gpu, VkSemaphore timeline, uint64_t value);
void waitTimeline(const Gpu& gpu, VkSemaphore timeline, uint64_t value);

// Asks until the answer is yes, with short sleeps between, and fails with `what` when patience runs out.
void pollUntil(const char* what, const std::function<bool()>& done);
