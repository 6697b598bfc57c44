// A wait or a poll that succeeded in the recording waits for the same outcome. One that did not changed nothing.
#include "player/vulkan/passing-states.h"
#include "player/vulkan/swapchain.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

uint64_t waitLimitOf(const Device& device) {
  return std::chrono::nanoseconds(device.session.options.waitLimit).count();
}

VkResult waitForTimelines(const Device& device, const VkSemaphoreWaitInfo& info) {
  const VkResult result = required(device.vk.vkWaitSemaphores)(device.handle, &info, waitLimitOf(device));
  if (result == VK_TIMEOUT) device.session.giveUpWaiting("a timeline semaphore");
  return result;
}

void waitForQueue(const Device& device, VkQueue queue) {
  if (!device.drain(queue, device.session.options.waitLimit)) device.session.giveUpWaiting("a queue to finish");
}

/** Another thread's reset may stand before this wait in the trace, though it came just after. */
void waitForPassingFences(Device& device, std::span<const VkFence> fences, bool all) {
  const auto signalled = [&] {
    constexpr uint64_t kSlice = 20'000'000;
    const VkResult result = device.vk.vkWaitForFences(device.handle, fences.size(), fences.data(), all, kSlice);
    succeed(result, "waiting for the device");
    return result == VK_SUCCESS;
  };
  if (signalled()) return;
  const QueueMarks marks(device);
  device.session.waitUntil("a fence", [&] { return signalled() || marks.reached(); });
}

}  // namespace

void Device::waitFor(std::span<const VkFence> fences, bool all, const char* what) const {
  const VkResult result = vk.vkWaitForFences(handle, fences.size(), fences.data(), all, waitLimitOf(*this));
  if (result == VK_TIMEOUT) session.giveUpWaiting(what);
  succeed(result, "waiting for the device");
}

bool Device::drain(VkQueue queue, std::chrono::nanoseconds limit) const {
  Owned<VkFence> fence = makeFence(*this);
  succeed(vk.vkQueueSubmit(queue, 0, nullptr, fence), "waiting for a queue");
  const VkResult result = vk.vkWaitForFences(handle, 1, fence.address(), true, limit.count());
  if (result != VK_SUCCESS) fence.abandon();
  succeed(result, "waiting for a queue");
  return result == VK_SUCCESS;
}

VkResult instead::vkWaitForFences(Player& player, VkDevice, uint32_t fenceCount, const VkFence* pFences,
                                  VkBool32 waitAll, uint64_t, VkResult recorded) {
  if (recorded != VK_SUCCESS) return recorded;
  Device& device = player.device();
  const auto all = items(pFences, fenceCount);
  const auto isExcused = [&](VkFence fence) { return device.excusedFences.contains(fence); };
  const std::span<VkFence> fences(all.begin(), std::remove_if(all.begin(), all.end(), isExcused));
  if (fences.empty() || (!waitAll && fences.size() < all.size())) return recorded;
  if (std::ranges::any_of(fences, [&](VkFence fence) { return mayHavePassed(device, fence); })) {
    waitForPassingFences(device, fences, waitAll);
  } else {
    device.waitFor(fences, waitAll, "a fence");
  }
  return recorded;
}

VkResult instead::vkResetFences(Player& player, VkDevice handle, uint32_t fenceCount, const VkFence* pFences,
                                VkResult) {
  for (const VkFence fence : items(pFences, fenceCount)) {
    player.device().excusedFences.erase(fence);
    player.device().resetByThread[fence] = player.session.call.thread;
  }
  return player.device().vk.vkResetFences(handle, fenceCount, pFences);
}

VkResult instead::vkCreateFence(Player& player, VkDevice handle, const VkFenceCreateInfo* pCreateInfo, const void*,
                                VkFence* pFence, VkResult) {
  removeLinks<VkExportFenceCreateInfo>(&editable(pCreateInfo));
  return player.device().vk.vkCreateFence(handle, pCreateInfo, nullptr, pFence);
}

void instead::vkDestroyFence(Player& player, VkDevice handle, VkFence fence, const void*) {
  player.device().forgetResets(fence);
  player.device().excusedFences.erase(fence);
  player.device().vk.vkDestroyFence(handle, fence, nullptr);
}

VkResult instead::vkGetFenceStatus(Player& player, VkDevice handle, VkFence fence, VkResult recorded) {
  return vkWaitForFences(player, handle, 1, &fence, true, 0, recorded);
}

VkResult instead::vkWaitSemaphores(Player& player, VkDevice, const VkSemaphoreWaitInfo* pWaitInfo, uint64_t,
                                   VkResult recorded) {
  return recorded == VK_SUCCESS ? waitForTimelines(player.device(), *pWaitInfo) : recorded;
}

VkResult instead::vkGetSemaphoreCounterValue(Player& player, VkDevice, VkSemaphore semaphore, uint64_t* pValue,
                                             VkResult) {
  return waitForTimelines(player.device(), {tagOf<VkSemaphoreWaitInfo>, nullptr, 0, 1, &semaphore, pValue});
}

VkResult instead::vkQueueWaitIdle(Player& player, VkQueue queue, VkResult) {
  waitForQueue(player.device(), queue);
  return player.device().vk.vkQueueWaitIdle(queue);
}

VkResult instead::vkDeviceWaitIdle(Player& player, VkDevice handle, VkResult) {
  for (const auto& [queue, family] : player.device().queueFamilies) waitForQueue(player.device(), queue);
  return player.device().vk.vkDeviceWaitIdle(handle);
}

VkResult instead::vkWaitForPresentKHR(Player& player, VkDevice, VkSwapchainKHR swapchain, uint64_t presentId, uint64_t,
                                      VkResult recorded) {
  // Another thread may have destroyed the swapchain by the time that the wait was recorded.
  const auto found = player.device().swapchains.find(swapchain);
  if (recorded != VK_TIMEOUT && found != player.device().swapchains.end()) found->second->waitForPresent(presentId);
  return recorded;
}

}  // namespace carbon::vulkan
