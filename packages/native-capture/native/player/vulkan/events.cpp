#include "player/vulkan/passing-states.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

bool waitsForHost(const auto* barriers, uint32_t count) {
  return std::ranges::any_of(items(barriers, count),
                             [](const auto& barrier) { return barrier.srcStageMask & VK_PIPELINE_STAGE_2_HOST_BIT; });
}

}  // namespace

VkResult instead::vkSetEvent(Player& player, VkDevice handle, VkEvent event, VkResult) {
  player.device().setEvents.insert(event);
  return player.device().vk.vkSetEvent(handle, event);
}

VkResult instead::vkResetEvent(Player& player, VkDevice handle, VkEvent event, VkResult) {
  player.device().resetByThread[event] = player.session.call.thread;
  return player.device().vk.vkResetEvent(handle, event);
}

void instead::vkDestroyEvent(Player& player, VkDevice handle, VkEvent event, const void*) {
  Device& device = player.device();
  device.setEvents.erase(event);
  device.eventsAwaitedFromHost.erase(event);
  device.forgetResets(event);
  device.vk.vkDestroyEvent(handle, event, nullptr);
}

void instead::vkCmdResetEvent(Player& player, VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags stages) {
  player.device().resetByDevice.insert(event);
  player.device().vk.vkCmdResetEvent(commands, event, stages);
}

void instead::vkCmdResetEvent2(Player& player, VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags2 stages) {
  player.device().resetByDevice.insert(event);
  required(player.device().vk.vkCmdResetEvent2)(commands, event, stages);
}

void instead::vkCmdWaitEvents(Player& player, VkCommandBuffer commands, uint32_t count, const VkEvent* pEvents,
                              VkPipelineStageFlags from, VkPipelineStageFlags to, uint32_t memoryCount,
                              const VkMemoryBarrier* pMemory, uint32_t bufferCount,
                              const VkBufferMemoryBarrier* pBuffers, uint32_t imageCount,
                              const VkImageMemoryBarrier* pImages) {
  Device& device = player.device();
  for (const VkEvent event : items(pEvents, count)) {
    if (event && from & VK_PIPELINE_STAGE_HOST_BIT) device.eventsAwaitedFromHost.insert(event);
  }
  device.vk.vkCmdWaitEvents(commands, count, pEvents, from, to, memoryCount, pMemory, bufferCount, pBuffers, imageCount,
                            pImages);
}

void instead::vkCmdWaitEvents2(Player& player, VkCommandBuffer commands, uint32_t count, const VkEvent* pEvents,
                               const VkDependencyInfo* pInfos) {
  Device& device = player.device();
  const auto events = items(pEvents, count);
  const auto infos = items(pInfos, count);
  for (size_t at = 0; at < count; at++) {
    const VkDependencyInfo& info = infos[at];
    const bool fromHost = waitsForHost(info.pMemoryBarriers, info.memoryBarrierCount) ||
                          waitsForHost(info.pBufferMemoryBarriers, info.bufferMemoryBarrierCount) ||
                          waitsForHost(info.pImageMemoryBarriers, info.imageMemoryBarrierCount);
    if (events[at] && fromHost) device.eventsAwaitedFromHost.insert(events[at]);
  }
  required(device.vk.vkCmdWaitEvents2)(commands, count, pEvents, pInfos);
}

VkResult instead::vkGetEventStatus(Player& player, VkDevice handle, VkEvent event, VkResult recorded) {
  Device& device = player.device();
  const auto isAsRecorded = [&] {
    const VkResult status = device.vk.vkGetEventStatus(handle, event);
    succeed(status, "reading the event");
    return status == recorded;
  };
  // A poll that found it reset tells something only if the program knew it to be set.
  if (recorded != VK_EVENT_SET && !device.setEvents.erase(event)) return recorded;
  if (recorded == VK_EVENT_SET) device.setEvents.insert(event);
  if (recorded != VK_EVENT_SET || mayHavePassed(device, event)) {
    awaitPassingState(device, "an event", isAsRecorded);
  } else {
    player.session.waitUntil("an event", isAsRecorded);
  }
  return recorded;
}

}  // namespace carbon::vulkan
