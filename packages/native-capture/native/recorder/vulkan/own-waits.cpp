#include "recorder/vulkan/own-waits.h"

#include <poll.h>

#include "recorder/keep-errno.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

constexpr int kPatienceInMilliseconds = 10'000;
constexpr uint64_t kPatience = kPatienceInMilliseconds * uint64_t(1'000'000);

bool unlessBlocked(Device& device, auto wait) {
  if (!device.blocked && !wait()) device.blocked = true;
  return !device.blocked;
}

bool submitAndWait(Device& device, VkQueue queue, const VkSubmitInfo& batch) {
  const auto info = tagged<VkFenceCreateInfo>();
  VkFence fence = nullptr;
  if (device.blocked || device.vk.vkCreateFence(device.handle, &info, nullptr, &fence)) return false;
  const bool submitted = device.vk.vkQueueSubmit(queue, 1, &batch, fence) == VK_SUCCESS;
  // A fence that the device may yet signal cannot be destroyed.
  if (submitted && !awaitFence(device, fence)) return false;
  device.vk.vkDestroyFence(device.handle, fence, nullptr);
  return submitted;
}

}  // namespace

bool drain(Device& device, VkQueue queue) {
  if (!submitAndWait(device, queue, tagged<VkSubmitInfo>())) return false;
  record::vkQueueWaitIdle(device, queue, VK_SUCCESS);
  return true;
}

bool awaitBinary(Device& device, VkQueue queue, VkSemaphore semaphore) {
  const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  return submitAndWait(device, queue,
                       {tagOf<VkSubmitInfo>, nullptr, 1, &semaphore, &stages, 0, nullptr, 1, &semaphore});
}

bool awaitTimeline(Device& device, VkSemaphore semaphore, uint64_t value) {
  const VkSemaphoreWaitInfo info{tagOf<VkSemaphoreWaitInfo>, nullptr, 0, 1, &semaphore, &value};
  return unlessBlocked(device, [&] { return !device.vk.vkWaitSemaphores(device.handle, &info, kPatience); });
}

bool awaitFence(Device& device, VkFence fence) {
  return unlessBlocked(device, [&] { return !device.vk.vkWaitForFences(device.handle, 1, &fence, true, kPatience); });
}

bool awaitSyncFile(Device& device, int file) {
  // -1 stands for a file that is signalled already.
  return file < 0 || unlessBlocked(
                         device,
                         [&] {
                           const KeepErrno keep;
                           pollfd wanted{file, POLLIN, 0};
                           int ready;
                           do ready = poll(&wanted, 1, kPatienceInMilliseconds);
                           while (ready < 0 && errno == EINTR);
                           return ready > 0;
                         });
}

}  // namespace carbon::vulkan
