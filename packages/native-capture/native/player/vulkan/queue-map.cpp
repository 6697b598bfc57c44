#include "player/vulkan/queue-map.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <tuple>

#include "player/vulkan/arguments.h"

namespace carbon::vulkan {
namespace {

constexpr VkQueueFlags kDrawsOrComputes = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;

/** A family that draws or computes can also transfer, and need not say so. */
VkQueueFlags abilitiesOf(const VkQueueFamilyProperties& family) {
  return family.queueFlags | (family.queueFlags & kDrawsOrComputes ? VkQueueFlags(VK_QUEUE_TRANSFER_BIT) : 0);
}

/** Lower is better. */
auto distance(const VkQueueFamilyProperties& wanted, const VkQueueFamilyProperties& offered) {
  const VkQueueFlags lacks = abilitiesOf(wanted) & ~abilitiesOf(offered);
  const bool coarser =
      memcmp(&offered.minImageTransferGranularity, &wanted.minImageTransferGranularity, sizeof(VkExtent3D)) &&
      offered.minImageTransferGranularity.width != 1;
  return std::tuple(std::popcount(lacks & (kDrawsOrComputes | VK_QUEUE_TRANSFER_BIT)), coarser, std::popcount(lacks),
                    wanted.timestampValidBits && !offered.timestampValidBits,
                    std::popcount(abilitiesOf(offered) & ~abilitiesOf(wanted)));
}

}  // namespace

QueueMap::QueueMap(std::span<const VkQueueFamilyProperties> recorded, std::span<const VkQueueFamilyProperties> real) {
  const auto same = [](const auto& a, const auto& b) {
    return a.queueFlags == b.queueFlags && a.queueCount <= b.queueCount;
  };
  if (real.empty() || std::ranges::equal(recorded, real, same)) return;
  for (const VkQueueFamilyProperties& wanted : recorded) {
    const auto best =
        std::ranges::min_element(real, {}, [&](const auto& offered) { return distance(wanted, offered); });
    families_.push_back(best - real.begin());
  }
}

void QueueMap::translateSharing(VkSharingMode& mode, uint32_t& count, const uint32_t* families) const {
  if (!translates() || mode != VK_SHARING_MODE_CONCURRENT) return;
  const std::span<uint32_t> list = items(families, count);
  for (uint32_t& each : list) each = family(each);
  std::ranges::sort(list);
  count = std::unique(list.begin(), list.end()) - list.begin();
  if (count < 2) mode = VK_SHARING_MODE_EXCLUSIVE;
}

}  // namespace carbon::vulkan
