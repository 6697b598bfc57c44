// The calls that let the device read memory.
#include "recorder/live/ranges.h"
#include "recorder/vulkan/external-sync.h"
#include "recorder/vulkan/memory-tracker.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

std::vector<Batch::Point> pointsOf(std::span<const VkSemaphore> semaphores, const uint64_t* values, size_t valueCount) {
  std::vector<Batch::Point> points;
  for (size_t at = 0; at < semaphores.size(); at++) {
    points.push_back({semaphores[at], values && at < valueCount ? values[at] : 0, true});
  }
  return points;
}

std::vector<Batch::Point> pointsOf(std::span<const VkSemaphoreSubmitInfo> infos) {
  constexpr uint64_t kLast = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT;
  std::vector<Batch::Point> points;
  for (const auto& info : infos) points.push_back({info.semaphore, info.value, (info.stageMask & kLast) != 0});
  return points;
}

template <class Info>
Batch batchOf(const Info& info, bool hasWork) {
  const auto* found = findLink<VkTimelineSemaphoreSubmitInfo>(info.pNext);
  const auto values = found ? *found : VkTimelineSemaphoreSubmitInfo{};
  return {pointsOf({info.pWaitSemaphores, info.waitSemaphoreCount}, values.pWaitSemaphoreValues,
                   values.waitSemaphoreValueCount),
          pointsOf({info.pSignalSemaphores, info.signalSemaphoreCount}, values.pSignalSemaphoreValues,
                   values.signalSemaphoreValueCount),
          hasWork};
}

template <class Info>
void bindSparse(Device& owner, const Info* infos, uint32_t count) {
  for (const Info& info : std::span(infos, count)) {
    for (const auto& bind : std::span(info.pBinds, info.bindCount)) {
      // A block of an image has no stated size, so all that follows it is suspected.
      size_t end = ~size_t(0);
      if constexpr (requires { bind.size; }) end = bind.memoryOffset + bind.size;
      owner.memory->bindSparse(bind.memory, {bind.memoryOffset, end});
    }
  }
}

void submit(Device& owner, VkQueue queue, std::span<const Batch> batches, VkFence fence) {
  pauseBeforeSubmit();
  if (owner.external) owner.external->beforeSubmit(queue, batches, fence);
  owner.memory->submit(queue, batches, fence);
}

}  // namespace

void before::vkQueueSubmit(Device& owner, VkQueue queue, uint32_t count, const VkSubmitInfo* infos, VkFence fence) {
  std::vector<Batch> batches;
  for (const auto& info : std::span(infos, count)) batches.push_back(batchOf(info, info.commandBufferCount > 0));
  submit(owner, queue, batches, fence);
}

void before::vkQueueSubmit2(Device& owner, VkQueue queue, uint32_t count, const VkSubmitInfo2* infos, VkFence fence) {
  std::vector<Batch> batches;
  for (const auto& info : std::span(infos, count)) {
    batches.push_back({pointsOf({info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount}),
                       pointsOf({info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount}),
                       info.commandBufferInfoCount > 0});
  }
  submit(owner, queue, batches, fence);
}

void after::vkQueueSubmit(Device& owner, VkQueue queue, uint32_t, const VkSubmitInfo*, VkFence, VkResult) {
  owner.memory->afterSubmit(queue);
  if (owner.external) owner.external->afterSubmit(queue);
}

void after::vkQueueSubmit2(Device& owner, VkQueue queue, uint32_t, const VkSubmitInfo2*, VkFence, VkResult) {
  owner.memory->afterSubmit(queue);
  if (owner.external) owner.external->afterSubmit(queue);
}

void before::vkQueueBindSparse(Device& owner, VkQueue queue, uint32_t count, const VkBindSparseInfo* infos,
                               VkFence fence) {
  std::vector<Batch> batches;
  for (const auto& info : std::span(infos, count)) {
    batches.push_back(batchOf(info, false));
    bindSparse(owner, info.pBufferBinds, info.bufferBindCount);
    bindSparse(owner, info.pImageOpaqueBinds, info.imageOpaqueBindCount);
    bindSparse(owner, info.pImageBinds, info.imageBindCount);
  }
  if (owner.external) owner.external->beforeSubmit(queue, batches, fence);
  owner.memory->submitSparse(queue, batches);
}

void before::vkSetEvent(Device& owner, VkDevice, VkEvent) { owner.memory->push(); }
void before::vkSignalSemaphore(Device& owner, VkDevice, const VkSemaphoreSignalInfo* info) {
  if (owner.external) owner.external->set(info->semaphore, info->value);
  owner.memory->push();
}

}  // namespace carbon::vulkan
