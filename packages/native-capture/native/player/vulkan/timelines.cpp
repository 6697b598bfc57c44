#include "player/vulkan/decoding.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

void noteTimelines(Timelines& timelines, const auto& batch) {
  const auto* link = findLink<VkTimelineSemaphoreSubmitInfo>(batch.pNext);
  if (!link) return;
  const auto each = [&](auto note, std::span<VkSemaphore> semaphores, std::span<uint64_t> values) {
    for (size_t at = 0; at < std::min(semaphores.size(), values.size()); at++)
      (timelines.*note)(semaphores[at], values[at]);
  };
  if (link->pWaitSemaphoreValues) {
    each(&Timelines::await, items(batch.pWaitSemaphores, batch.waitSemaphoreCount),
         items(link->pWaitSemaphoreValues, link->waitSemaphoreValueCount));
  }
  if (link->pSignalSemaphoreValues) {
    each(&Timelines::promise, items(batch.pSignalSemaphores, batch.signalSemaphoreCount),
         items(link->pSignalSemaphoreValues, link->signalSemaphoreValueCount));
  }
}

}  // namespace

void adapt(Decoding& d, VkSubmitInfo& batch) { noteTimelines(d.device().timelines, batch); }
void adapt(Decoding& d, VkBindSparseInfo& batch) { noteTimelines(d.device().timelines, batch); }

void adapt(Decoding& d, VkSubmitInfo2& batch) {
  Timelines& timelines = d.device().timelines;
  for (const auto& wait : items(batch.pWaitSemaphoreInfos, batch.waitSemaphoreInfoCount))
    timelines.await(wait.semaphore, wait.value);
  for (const auto& signal : items(batch.pSignalSemaphoreInfos, batch.signalSemaphoreInfoCount)) {
    timelines.promise(signal.semaphore, signal.value);
  }
}

VkResult instead::vkCreateSemaphore(Player& player, VkDevice handle, const VkSemaphoreCreateInfo* pCreateInfo,
                                    const void*, VkSemaphore* pSemaphore, VkResult) {
  Device& device = player.device();
  removeLinks<VkExportSemaphoreCreateInfo>(&editable(pCreateInfo));
  const VkResult result = device.vk.vkCreateSemaphore(handle, pCreateInfo, nullptr, pSemaphore);
  const auto* type = findLink<VkSemaphoreTypeCreateInfo>(pCreateInfo->pNext);
  if (result >= 0 && type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE)
    device.timelines.create(*pSemaphore, type->initialValue);
  return result;
}

void instead::vkDestroySemaphore(Player& player, VkDevice handle, VkSemaphore semaphore, const void*) {
  player.device().timelines.destroy(semaphore);
  player.device().vk.vkDestroySemaphore(handle, semaphore, nullptr);
}

VkResult instead::vkSignalSemaphore(Player& player, VkDevice handle, const VkSemaphoreSignalInfo* pSignalInfo,
                                    VkResult) {
  Device& device = player.device();
  device.timelines.promise(pSignalInfo->semaphore, pSignalInfo->value);
  const VkResult result = required(device.vk.vkSignalSemaphore)(handle, pSignalInfo);
  if (player.postponed && !player.postponed->device->timelines.blockWork()) player.showPostponed();
  return result;
}

}  // namespace carbon::vulkan
