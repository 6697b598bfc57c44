#include <bit>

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
  player.device().vk.vkDestroyQueryPool(handle, queryPool, nullptr);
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

  std::vector<uint8_t> now(size);
  bool same = true;
  for (uint64_t index = 0, at = 0; index < queryCount; index++, at += stride) {
    if (at > dataSize || size > dataSize - at || index >= pool.queryCount)
      throw CallError("pData is too small for the queries");
    if (!allReady && std::ranges::count(then.subspan(at + valuesSize, word), 0) == ptrdiff_t(word)) continue;
    player.session.waitUntil("a query", [&] {
      const VkResult result =
          device.vk.vkGetQueryPoolResults(handle, queryPool, firstQuery + index, 1, size, now.data(), size,
                                          flags & ~(VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_PARTIAL_BIT));
      succeed(result, "reading a query");
      return result == VK_SUCCESS;
    });
    same &= memcmp(now.data(), &then[at], valuesSize) == 0;
  }
  // Times differ from run to run, and counts from driver to driver.
  if (player.session.options.check && allReady && pool.queryType != VK_QUERY_TYPE_TIMESTAMP && !device.foreign) {
    player.session.checked(same, "the result of a query");
  }
  return recorded;
}

}  // namespace carbon::vulkan
