#include "player/vulkan/decoding.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

/**
 * A program may ask for pipelines only if a cache has them, and this run's cache holds other things. So every pipeline
 * is compiled, and those that the program did not get are destroyed.
 */
template <class Info, class Create>
VkResult createPipelines(Player& player, Create create, VkPipelineCache cache, std::span<Info> infos,
                         VkPipeline* pPipelines, VkResult recorded) {
  if (player.outputs.empty()) return recorded;
  const Device& device = player.device();
  constexpr uint32_t kMayGiveUp =
      VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT | VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT;
  for (Info& info : infos) {
    info.flags &= ~kMayGiveUp;
    if (auto* link = findLink<VkPipelineCreateFlags2CreateInfo>(info.pNext)) link->flags &= ~uint64_t(kMayGiveUp);
  }
  const std::span<VkPipeline> pipelines = items(pPipelines, infos.size());
  const VkResult result = create(device.handle, cache, infos.size(), infos.data(), nullptr, pPipelines);
  if (player.outputs.size() == pipelines.size()) return result;
  for (const VkPipeline& pipeline : pipelines) {
    if (std::ranges::count(player.outputs, &pipeline, &Player::Output::place)) continue;
    device.vk.vkDestroyPipeline(device.handle, pipeline, nullptr);
  }
  return result;
}

/** A trace holds no array that dynamic state makes Vulkan ignore, but older layers and drivers read it all the same. */
template <class T>
void supplyIgnored(Decoding& d, const T*& array, uint32_t count) {
  constexpr uint32_t kMostAttachments = 256;
  if (!array && count && count <= kMostAttachments) array = d.make<T>(count);
}

}  // namespace

void adapt(Decoding& d, VkPipelineColorBlendStateCreateInfo& state) {
  supplyIgnored(d, state.pAttachments, state.attachmentCount);
}
void adapt(Decoding& d, VkPipelineColorWriteCreateInfoEXT& state) {
  supplyIgnored(d, state.pColorWriteEnables, state.attachmentCount);
}

VkResult instead::vkCreateGraphicsPipelines(Player& player, VkDevice, VkPipelineCache pipelineCache, uint32_t count,
                                            const VkGraphicsPipelineCreateInfo* pCreateInfos, const void*,
                                            VkPipeline* pPipelines, VkResult recorded) {
  const auto create = player.device().vk.vkCreateGraphicsPipelines;
  return createPipelines(player, create, pipelineCache, items(pCreateInfos, count), pPipelines, recorded);
}

VkResult instead::vkCreateComputePipelines(Player& player, VkDevice, VkPipelineCache pipelineCache, uint32_t count,
                                           const VkComputePipelineCreateInfo* pCreateInfos, const void*,
                                           VkPipeline* pPipelines, VkResult recorded) {
  const auto create = player.device().vk.vkCreateComputePipelines;
  return createPipelines(player, create, pipelineCache, items(pCreateInfos, count), pPipelines, recorded);
}

}  // namespace carbon::vulkan
