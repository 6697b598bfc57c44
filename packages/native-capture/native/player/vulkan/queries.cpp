#include <bit>

#include "player/vulkan/passing-states.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

/** How many numbers one query gives. */
size_t valueCount(const VkQueryPoolCreateInfo& pool) {
  if (pool.queryType == VK_QUERY_TYPE_PIPELINE_STATISTICS) return std::max(std::popcount(pool.pipelineStatistics), 1);
  return pool.queryType == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT ? 2 : 1;
}

}  // namespace

VkResult instead::vkCreateQueryPool(Player& player, VkDevice handle, const VkQueryPoolCreateInfo* pCreateInfo,
                                    const void*, VkQueryPool* pQueryPool, VkResult) {
  const VkResult result = player.device().vk.vkCreateQueryPool(handle, pCreateInfo, nullptr, pQueryPool);
  if (result >= 0) player.device().queryPools[*pQueryPool] = *pCreateInfo;
  return result;
}

void instead::vkDestroyQueryPool(Player& player, VkDevice handle, VkQueryPool queryPool, const void*) {
  player.device().queryPools.erase(queryPool);
  player.device().forgetResets(queryPool);
  player.device().vk.vkDestroyQueryPool(handle, queryPool, nullptr);
}

void instead::vkCmdResetQueryPool(Player& player, VkCommandBuffer commands, VkQueryPool queryPool, uint32_t firstQuery,
                                  uint32_t queryCount) {
  player.device().resetByDevice.insert(queryPool);
  player.device().vk.vkCmdResetQueryPool(commands, queryPool, firstQuery, queryCount);
}

void instead::vkResetQueryPool(Player& player, VkDevice handle, VkQueryPool queryPool, uint32_t firstQuery,
                               uint32_t queryCount) {
  player.device().resetByThread[queryPool] = player.session.call.thread;
  required(player.device().vk.vkResetQueryPool)(handle, queryPool, firstQuery, queryCount);
}

VkResult instead::vkGetQueryPoolResults(Player& player, VkDevice handle, VkQueryPool queryPool, uint32_t firstQuery,
                                        uint32_t queryCount, size_t dataSize, void* pData, VkDeviceSize stride,
                                        VkQueryResultFlags flags, VkResult recorded) {
  Device& device = player.device();
  const VkQueryPoolCreateInfo& pool = Device::stateOf(device.queryPools, queryPool, "query pool");
  const auto then = items(static_cast<const uint8_t*>(pData), dataSize);
  const size_t word = flags & VK_QUERY_RESULT_64_BIT ? 8 : 4;
  const size_t valuesSize = word * valueCount(pool);
  const bool flagged = flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
  const size_t size = valuesSize + (flagged ? word : 0);
  // Partial results succeed whether or not they are final, so only their flags tell.
  const bool allReady =
      recorded == VK_SUCCESS && (flags & VK_QUERY_RESULT_WAIT_BIT || !(flags & VK_QUERY_RESULT_PARTIAL_BIT));
  if (!allReady && !flagged) return recorded;

  // Times differ from run to run, and counts from driver to driver.
  bool compares =
      player.session.options.check && allReady && pool.queryType != VK_QUERY_TYPE_TIMESTAMP && !device.foreign;
  std::vector<uint8_t> now(size);
  bool same = true;
  for (uint64_t index = 0, at = 0; index < std::min(queryCount, pool.queryCount); index++, at += stride) {
    // Drivers forgive a `dataSize` that is too small, but the trace holds no more than it says.
    const bool stored = at <= dataSize && size <= dataSize - at;
    if (!allReady && (!stored || std::ranges::count(then.subspan(at + valuesSize, word), 0) == ptrdiff_t(word)))
      continue;
    bool available = false;
    const auto read = [&] {
      const VkResult result =
          device.vk.vkGetQueryPoolResults(handle, queryPool, firstQuery + index, 1, size, now.data(), size,
                                          flags & ~(VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_PARTIAL_BIT));
      succeed(result, "reading a query");
      return available = result == VK_SUCCESS;
    };
    const auto isAsRecorded = [&] { return !compares || !stored || memcmp(now.data(), &then[at], valuesSize) == 0; };
    if (mayHavePassed(device, queryPool)) {
      // Work that has yet to run may replace an older result, or take this one away.
      awaitPassingState(device, "a query", [&] { return read() && isAsRecorded(); });
    } else {
      player.session.waitUntil("a query", read);
    }
    if (available) {
      same &= isAsRecorded();
    } else {
      player.session.warn(
          "the program read a query that is not available here, as after a reset, so it is not compared");
      compares &= !same;
    }
  }
  if (compares) player.session.checked(same, "the result of a query");
  return recorded;
}

}  // namespace carbon::vulkan
