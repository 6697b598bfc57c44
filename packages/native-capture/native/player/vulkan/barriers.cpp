#include "player/vulkan/decoding.h"

namespace carbon::vulkan {
namespace {

void adaptLayouts(const Device& device, VkImageLayout& before, VkImageLayout& after) {
  before = device.layout(before);
  after = device.layout(after);
}

/** Returns whether the barrier was the second half of a transfer between two families that are now one. */
bool adaptFamilies(Decoding& d, uint32_t& from, uint32_t& to) {
  const Device& device = d.device();
  if (!device.queueMap.translates()) return false;
  const uint32_t receiver = to;
  const bool transfers = from != to;
  from = device.queueMap.family(from);
  to = device.queueMap.family(to);
  if (!transfers || from != to) return false;
  const Object* pool = d.player.objects.find(d.player.pool);
  return pool && Device::stateOf(device.poolFamilies, VkCommandPool(pool->handle), "command pool") == receiver;
}

void adaptImageBarrier(Decoding& d, auto& barrier) {
  adaptLayouts(d.device(), barrier.oldLayout, barrier.newLayout);
  // Both halves of a transfer state its change of layout, which happens once. Without the transfer, the first makes it.
  if (adaptFamilies(d, barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex)) barrier.oldLayout = barrier.newLayout;
}

}  // namespace

void adapt(Decoding& d, VkBufferMemoryBarrier& barrier) {
  adaptFamilies(d, barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex);
}

void adapt(Decoding& d, VkBufferMemoryBarrier2& barrier) {
  adaptFamilies(d, barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex);
}

void adapt(Decoding& d, VkImageMemoryBarrier& barrier) { adaptImageBarrier(d, barrier); }
void adapt(Decoding& d, VkImageMemoryBarrier2& barrier) { adaptImageBarrier(d, barrier); }

void adapt(Decoding& d, VkAttachmentDescription& attachment) {
  adaptLayouts(d.device(), attachment.initialLayout, attachment.finalLayout);
}

void adapt(Decoding& d, VkAttachmentDescription2& attachment) {
  adaptLayouts(d.device(), attachment.initialLayout, attachment.finalLayout);
}

}  // namespace carbon::vulkan
