#include <chrono>
#include <vector>

#include "vulkan-devices.h"

namespace replay_LABEL {
namespace {

/** Fences that the device had yet to signal when they were last needed. */
std::map<VkDevice, std::vector<VkFence>> retiredFences;
/** For each present that has an id and may not have finished, a fence that follows its work. */
std::map<VkSwapchainKHR, std::map<uint64_t, VkFence>> presentFences;
std::map<VkSwapchainKHR, uint64_t> finishedPresents;

VkFence markQueue(VkDevice device, VkQueue queue) {
  VkFence fence;
  check(vkCreateFence(device, at(VkFenceCreateInfo{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}), nullptr, &fence));
  check(vkQueueSubmit(queue, 0, nullptr, fence));
  return fence;
}

bool destroyIfSignalled(VkDevice device, VkFence fence) {
  if (vkGetFenceStatus(device, fence) == VK_NOT_READY) return false;
  vkDestroyFence(device, fence, nullptr);
  return true;
}

bool destroySignalled(VkDevice device, std::vector<VkFence>& fences) {
  std::erase_if(fences, [&](VkFence fence) { return destroyIfSignalled(device, fence); });
  return fences.empty();
}

void pollUntil(VkDevice device, State state, Where where, const auto& seen) {
  if (seen()) return;
  std::vector<VkFence> marks;
  for (const auto& [queue, family] : devices.at(device).families) {
    if (state != State::lasts) marks.push_back(markQueue(device, queue));
  }
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  for (unsigned tries = 0; !seen(); keepWaiting(tries, where)) {
    if (state != State::lasts && destroySignalled(device, marks)) break;
    if (state == State::mayPassAndBlock && std::chrono::steady_clock::now() > deadline) break;
  }
  retiredFences[device].insert(retiredFences[device].end(), marks.begin(), marks.end());
  destroySignalled(device, retiredFences[device]);
}

}  // namespace

void waitForEvent(VkDevice device, VkEvent event, VkResult status, State state, Where where) {
  pollUntil(device, state, where, [&] { return vkGetEventStatus(device, event) == status; });
}

void waitForPassingFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all, Where where) {
  pollUntil(device, State::mayPass, where,
            [&] { return vkWaitForFences(device, count, fences, all, 0) == VK_SUCCESS; });
}

void waitForQueries(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, State state, Where where) {
  // No query gives more numbers than there are kinds of pipeline statistics.
  uint64_t values[32];
  for (uint32_t query = first; query - first < count; query++) {
    pollUntil(device, state, where, [&] {
      return vkGetQueryPoolResults(device, pool, query, 1, sizeof values, values, sizeof values,
                                   VK_QUERY_RESULT_64_BIT) == VK_SUCCESS;
    });
  }
}

void markPresent(VkQueue queue, VkSwapchainKHR swapchain, uint64_t id) {
  const VkDevice device = deviceOf(swapchain);
  auto& fences = presentFences[swapchain];
  for (; !fences.empty() && destroyIfSignalled(device, fences.begin()->second); fences.erase(fences.begin()))
    finishedPresents[swapchain] = fences.begin()->first;
  if (!fences.contains(id)) fences[id] = markQueue(device, queue);
}

void waitForPresent(VkSwapchainKHR swapchain, uint64_t id, Where where) {
  const auto fences = presentFences.find(swapchain);
  if (fences == presentFences.end() || id <= finishedPresents[swapchain]) return;
  const auto found = fences->second.lower_bound(id);
  if (found == fences->second.end()) return;
  const VkDevice device = deviceOf(swapchain);
  pollUntil(device, State::lasts, where, [&] { return vkGetFenceStatus(device, found->second) != VK_NOT_READY; });
}

void forgetPresents(VkSwapchainKHR swapchain) {
  for (const auto& [id, fence] : presentFences[swapchain]) retiredFences[deviceOf(swapchain)].push_back(fence);
  presentFences.erase(swapchain);
  finishedPresents.erase(swapchain);
}

void destroyOwnFences(VkDevice device) {
  for (unsigned tries = 0; !destroySignalled(device, retiredFences[device]);) keepWaiting(tries);
  retiredFences.erase(device);
}

}  // namespace replay_LABEL
