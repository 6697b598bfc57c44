// The calls that share a semaphore or a fence, and those that only `ExternalSync` needs to hear of.
#include "recorder/inexact.h"
#include "recorder/vulkan/external-sync.h"
#include "recorder/vulkan/memory-tracker.h"
#include "recorder/vulkan/own-waits.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {

void after::vkCreateFence(Device& owner, VkDevice, const VkFenceCreateInfo* info, const void*, VkFence* made,
                          VkResult result) {
  if (owner.external && result == VK_SUCCESS)
    owner.external->add(*made, false, info->flags & VK_FENCE_CREATE_SIGNALED_BIT);
}

void before::vkDestroyFence(Device& owner, VkDevice, VkFence fence, const void*) {
  if (owner.external) owner.external->remove(fence);
}

void before::vkDestroySemaphore(Device& owner, VkDevice, VkSemaphore semaphore, const void*) {
  if (owner.external) owner.external->remove(semaphore);
}

void after::vkAcquireNextImageKHR(Device& owner, VkDevice, VkSwapchainKHR, uint64_t, VkSemaphore semaphore,
                                  VkFence fence, uint32_t*, VkResult result) {
  if (!owner.external || (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR)) return;
  owner.external->set(semaphore, 1);
  owner.external->set(fence, 1);
}

void after::vkAcquireNextImage2KHR(Device& owner, VkDevice device, const VkAcquireNextImageInfoKHR* info,
                                   uint32_t* index, VkResult result) {
  after::vkAcquireNextImageKHR(owner, device, info->swapchain, 0, info->semaphore, info->fence, index, result);
}

void after::vkGetSemaphoreFdKHR(Device& owner, VkDevice, const VkSemaphoreGetFdInfoKHR* info, int* file,
                                VkResult result) {
  if (!owner.external || result != VK_SUCCESS) return;
  if (info->handleType != VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT)
    return owner.external->share(info->semaphore, false);
  owner.external->exportedSyncFile(info->semaphore, *file);
  // The program may wait for the file, which is no call, and then read what the work wrote.
  owner.memory->pullIf([](QueueClocks& clocks) { return !clocks.idle(); });
}

void after::vkImportSemaphoreFdKHR(Device& owner, VkDevice, const VkImportSemaphoreFdInfoKHR* info, VkResult result) {
  if (owner.external && result == VK_SUCCESS)
    owner.external->share(info->semaphore, info->flags & VK_SEMAPHORE_IMPORT_TEMPORARY_BIT);
}

void before::vkGetFenceFdKHR(Device& owner, VkDevice device, const VkFenceGetFdInfoKHR* info, int*) {
  if (!owner.external || info->handleType != VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT) return;
  if (!awaitFence(owner, info->fence)) {
    noteInexact(owner.describe(Kind::VkFence, info->fence), "it is exported, and the recorder gave up waiting for it");
    return;
  }
  owner.external->sawFence(info->fence);
  record::vkWaitForFences(owner, device, 1, &info->fence, true, UINT64_MAX, VK_SUCCESS);
  after::vkWaitForFences(owner, device, 1, &info->fence, true, UINT64_MAX, VK_SUCCESS);
}

void after::vkGetFenceFdKHR(Device& owner, VkDevice device, const VkFenceGetFdInfoKHR* info, int*, VkResult result) {
  if (!owner.external || result != VK_SUCCESS) return;
  if (info->handleType != VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT) return owner.external->share(info->fence, false);
  // Exporting a sync file resets the fence.
  record::vkResetFences(owner, device, 1, &info->fence, result);
  after::vkResetFences(owner, device, 1, &info->fence, result);
}

void after::vkImportFenceFdKHR(Device& owner, VkDevice device, const VkImportFenceFdInfoKHR* info, VkResult result) {
  if (!owner.external || result != VK_SUCCESS) return;
  // It counts as unsignalled until the program sees otherwise.
  record::vkResetFences(owner, device, 1, &info->fence, result);
  after::vkResetFences(owner, device, 1, &info->fence, result);
  owner.external->share(info->fence, info->flags & VK_FENCE_IMPORT_TEMPORARY_BIT);
}

}  // namespace carbon::vulkan
