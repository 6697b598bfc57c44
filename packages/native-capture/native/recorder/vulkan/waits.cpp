// The calls from which the host can learn that the device has written.
#include "recorder/frames.h"
#include "recorder/vulkan/external-sync.h"
#include "recorder/vulkan/memory-tracker.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** For a wait that does not say which work has finished. */
void pullBlindly(Device& owner) {
  owner.memory->pullIf([](QueueClocks& clocks) { return !clocks.idle(); });
}

template <class Saw>
void pullAfterEach(Device& owner, uint32_t count, Saw saw) {
  owner.memory->pullIf([&](QueueClocks& clocks) {
    bool news = false;
    for (uint32_t at = 0; at < count; at++) news |= saw(clocks, at);
    return news;
  });
}

}  // namespace

VkResult instead::vkQueueWaitIdle(Device& owner, VkQueue queue) {
  const VkResult result = owner.vk.vkQueueWaitIdle(queue);
  // What was read back belongs to the frame that this wait ends, so it is recorded first.
  if (endsFrames(Delimiter::vkQueueWaitIdle)) after::vkQueueWaitIdle(owner, queue, result);
  return result;
}

void after::vkQueueWaitIdle(Device& owner, VkQueue queue, VkResult result) {
  if (result == VK_SUCCESS) owner.memory->pullIf([&](QueueClocks& clocks) { return clocks.sawIdle(queue); });
}

void after::vkDeviceWaitIdle(Device& owner, VkDevice, VkResult result) {
  if (result == VK_SUCCESS) owner.memory->pullIf([](QueueClocks& clocks) { return clocks.sawIdle(); });
}

VkResult instead::vkWaitForFences(Device& owner, VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all,
                                  uint64_t timeout) {
  const VkResult result = owner.vk.vkWaitForFences(device, count, fences, all, timeout);
  for (uint32_t at = 0; owner.external && result == VK_SUCCESS && at < count; at++) {
    if (all || owner.vk.vkGetFenceStatus(device, fences[at]) == VK_SUCCESS) owner.external->sawFence(fences[at]);
  }
  if (endsFrames(Delimiter::vkWaitForFences))
    after::vkWaitForFences(owner, device, count, fences, all, timeout, result);
  return result;
}

VkResult instead::vkGetFenceStatus(Device& owner, VkDevice device, VkFence fence) {
  const VkResult result = owner.vk.vkGetFenceStatus(device, fence);
  if (owner.external && result == VK_SUCCESS) owner.external->sawFence(fence);
  return result;
}

VkResult instead::vkGetSemaphoreCounterValue(Device& owner, VkDevice device, VkSemaphore semaphore, uint64_t* value) {
  const VkResult result = owner.vk.vkGetSemaphoreCounterValue(device, semaphore, value);
  if (owner.external && result == VK_SUCCESS) owner.external->sawTimeline(semaphore, *value);
  return result;
}

VkResult instead::vkWaitSemaphores(Device& owner, VkDevice device, const VkSemaphoreWaitInfo* info, uint64_t timeout) {
  const VkResult result = owner.vk.vkWaitSemaphores(device, info, timeout);
  for (uint32_t at = 0; owner.external && result == VK_SUCCESS && at < info->semaphoreCount; at++) {
    uint64_t value = 0;
    owner.vk.vkGetSemaphoreCounterValue(device, info->pSemaphores[at], &value);
    if (value >= info->pValues[at]) owner.external->sawTimeline(info->pSemaphores[at], info->pValues[at]);
  }
  return result;
}

void after::vkWaitForFences(Device& owner, VkDevice, uint32_t count, const VkFence* fences, VkBool32 all, uint64_t,
                            VkResult result) {
  if (result != VK_SUCCESS) return;
  if (count > 1 && !all) return pullBlindly(owner);
  pullAfterEach(owner, count, [&](QueueClocks& clocks, uint32_t at) { return clocks.sawFence(fences[at]); });
}

void after::vkResetFences(Device& owner, VkDevice, uint32_t count, const VkFence* fences, VkResult) {
  for (uint32_t at = 0; owner.external && at < count; at++) owner.external->resetFence(fences[at]);
  pullAfterEach(owner, count, [&](QueueClocks& clocks, uint32_t at) {
    clocks.reset(fences[at]);
    return false;
  });
}

void after::vkGetFenceStatus(Device& owner, VkDevice device, VkFence fence, VkResult result) {
  after::vkWaitForFences(owner, device, 1, &fence, true, 0, result);
}

void after::vkWaitSemaphores(Device& owner, VkDevice, const VkSemaphoreWaitInfo* info, uint64_t, VkResult result) {
  if (result != VK_SUCCESS) return;
  if (info->semaphoreCount > 1 && info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) return pullBlindly(owner);
  pullAfterEach(owner, info->semaphoreCount, [&](QueueClocks& clocks, uint32_t at) {
    return clocks.sawTimeline(info->pSemaphores[at], info->pValues[at]);
  });
}

void after::vkGetSemaphoreCounterValue(Device& owner, VkDevice, VkSemaphore semaphore, uint64_t* value,
                                       VkResult result) {
  if (result == VK_SUCCESS)
    owner.memory->pullIf([&](QueueClocks& clocks) { return clocks.sawTimeline(semaphore, *value); });
}

void after::vkGetEventStatus(Device& owner, VkDevice, VkEvent event, VkResult result) {
  // The device may signal by setting or by resetting, so a poll counts when it is set or has just stopped being so.
  HandleTable::Entry* entry = owner.entryOf(Kind::VkEvent, event);
  const bool isSet = result == VK_EVENT_SET, wasSet = entry && entry->flags.exchange(isSet);
  if (isSet || wasSet) pullBlindly(owner);
}

void after::vkGetQueryPoolResults(Device& owner, VkDevice, VkQueryPool, uint32_t, uint32_t, size_t, void*, VkDeviceSize,
                                  VkQueryResultFlags flags, VkResult result) {
  const bool showsSome = result == VK_NOT_READY && flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
  if (result == VK_SUCCESS || showsSome) pullBlindly(owner);
}

void after::vkWaitForPresentKHR(Device& owner, VkDevice, VkSwapchainKHR, uint64_t, uint64_t, VkResult result) {
  if (result >= 0 && result != VK_TIMEOUT) pullBlindly(owner);
}

}  // namespace carbon::vulkan
