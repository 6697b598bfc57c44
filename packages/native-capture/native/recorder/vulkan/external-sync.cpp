#include "recorder/vulkan/external-sync.h"

#include <unordered_set>

#include "recorder/inexact.h"
#include "recorder/vulkan/own-waits.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

constexpr const char* kMissedWait = "it is shared, and the recorder gave up waiting for its signal";

}  // namespace

void ExternalSync::noteQueue(VkQueue queue) {
  const std::lock_guard lock(mutex_);
  if (queue) latestQueue_ = queue;
}

void ExternalSync::add(const void* object, bool timeline, uint64_t value) {
  const std::lock_guard lock(mutex_);
  payloads_[object] = {timeline, value};
}

void ExternalSync::remove(const void* object) {
  const std::lock_guard lock(mutex_);
  payloads_.erase(object);
}

void ExternalSync::set(const void* object, uint64_t value) {
  const std::lock_guard lock(mutex_);
  if (object) payloads_[object].value = std::max(payloads_[object].value, value);
}

void ExternalSync::resetFence(VkFence fence) {
  const std::lock_guard lock(mutex_);
  payloads_[fence].value = 0;
  payloads_[fence].temporary = false;
}

void ExternalSync::share(const void* object, bool temporary) {
  const std::lock_guard lock(mutex_);
  (temporary ? payloads_[object].temporary : payloads_[object].permanent) = true;
}

void ExternalSync::recordSignal(VkQueue queue, VkSemaphore semaphore, Payload& payload, uint64_t value) {
  if (!queue || !payload.shared() || payload.value >= value) return;
  payload.value = value;
  const VkTimelineSemaphoreSubmitInfo values{tagOf<VkTimelineSemaphoreSubmitInfo>, nullptr, 0, nullptr, 1, &value};
  const VkSubmitInfo batch{.sType = tagOf<VkSubmitInfo>,
                           .pNext = payload.timeline ? &values : nullptr,
                           .signalSemaphoreCount = 1,
                           .pSignalSemaphores = &semaphore};
  record::vkQueueSubmit(device_, queue, 1, &batch, nullptr, VK_SUCCESS);
}

void ExternalSync::recordWait(VkQueue queue, VkSemaphore semaphore) {
  const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  const VkSubmitInfo batch{tagOf<VkSubmitInfo>, nullptr, 1, &semaphore, &stages};
  record::vkQueueSubmit(device_, queue, 1, &batch, nullptr, VK_SUCCESS);
}

void ExternalSync::noteMissedWait(VkSemaphore semaphore) {
  noteInexact(device_.describe(Kind::VkSemaphore, semaphore), kMissedWait);
}

/** The lock is not held meanwhile, since the signal may depend on another thread's call. */
void ExternalSync::awaitOutsiders(VkQueue queue, std::span<const Batch> batches) {
  std::unordered_set<VkSemaphore> signalledHere;
  for (const Batch& batch : batches) {
    for (const auto& [semaphore, value, whole] : batch.waits) {
      std::unique_lock lock(mutex_);
      const Payload payload = payloads_[semaphore];
      lock.unlock();
      if (!payload.shared() || signalledHere.contains(semaphore) || (payload.timeline && payload.value >= value))
        continue;
      if (!(payload.timeline ? awaitTimeline(device_, semaphore, value) : awaitBinary(device_, queue, semaphore)))
        noteMissedWait(semaphore);
    }
    for (const Batch::Point& signal : batch.signals) signalledHere.insert(signal.semaphore);
  }
}

void ExternalSync::beforeSubmit(VkQueue queue, std::span<const Batch> batches, VkFence fence) {
  awaitOutsiders(queue, batches);
  const std::lock_guard lock(mutex_);
  latestQueue_ = queue;
  for (const Batch& batch : batches) {
    for (const Batch::Point& wait : batch.waits) {
      Payload& payload = payloads_[wait.semaphore];
      recordSignal(queue, wait.semaphore, payload, payload.timeline ? wait.value : 1);
      if (!payload.timeline) payload.value = payload.temporary = false;
    }
    for (const Batch::Point& signal : batch.signals) {
      Payload& payload = payloads_[signal.semaphore];
      // An outsider has taken the last signal.
      if (payload.shared() && !payload.timeline && payload.value) recordWait(queue, signal.semaphore);
      if (payload.shared()) handingOver_[queue] = device_.describe(Kind::VkSemaphore, signal.semaphore);
      payload.value = payload.timeline ? std::max(payload.value, signal.value) : 1;
      payload.queue = queue;
    }
  }
  if (!fence) return;
  Payload& payload = payloads_[fence];
  if (payload.shared() && payload.value) {
    // An outsider has reset it.
    record::vkWaitForFences(device_, device_.handle, 1, &fence, true, UINT64_MAX, VK_SUCCESS);
    record::vkResetFences(device_, device_.handle, 1, &fence, VK_SUCCESS);
  }
  if (payload.shared()) handingOver_[queue] = device_.describe(Kind::VkFence, fence);
  payload.value = 1;
}

void ExternalSync::afterSubmit(VkQueue queue) {
  std::unique_lock lock(mutex_);
  const auto signalled = handingOver_.extract(queue);
  lock.unlock();
  if (signalled.empty()) return;
  if (!drain(device_, queue)) return noteInexact(signalled.mapped(), kMissedWait);
  after::vkQueueWaitIdle(device_, queue, VK_SUCCESS);
}

void ExternalSync::beforePresent(VkQueue queue, const VkPresentInfoKHR& info) {
  Batch batch{};
  for (const VkSemaphore semaphore : std::span(info.pWaitSemaphores, info.waitSemaphoreCount))
    batch.waits.push_back({semaphore, 0, true});
  beforeSubmit(queue, {&batch, 1}, nullptr);
  if (const auto* link = findLink<VkSwapchainPresentFenceInfoEXT>(info.pNext)) {
    for (const VkFence fence : std::span(link->pFences, link->swapchainCount)) set(fence, 1);
  }
}

void ExternalSync::sawTimeline(VkSemaphore semaphore, uint64_t value) {
  const std::lock_guard lock(mutex_);
  recordSignal(latestQueue_, semaphore, payloads_[semaphore], value);
}

void ExternalSync::sawFence(VkFence fence) {
  const std::lock_guard lock(mutex_);
  Payload& payload = payloads_[fence];
  if (!latestQueue_ || !payload.shared() || std::exchange(payload.value, 1)) return;
  record::vkQueueSubmit(device_, latestQueue_, 0, nullptr, fence, VK_SUCCESS);
}

void ExternalSync::exportedSyncFile(VkSemaphore semaphore, int file) {
  const bool finished = awaitSyncFile(device_, file);
  if (!finished) noteMissedWait(semaphore);
  const std::lock_guard lock(mutex_);
  Payload& payload = payloads_[semaphore];
  payload.temporary = false;
  const VkQueue queue = payload.queue ? payload.queue : latestQueue_;
  if (!queue || !std::exchange(payload.value, 0)) return;
  recordWait(queue, semaphore);
  if (finished) record::vkQueueWaitIdle(device_, queue, VK_SUCCESS);
}

}  // namespace carbon::vulkan
