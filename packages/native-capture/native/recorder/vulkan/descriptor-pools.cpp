// Lavapipe lets a pool grow past its `maxSets`, maps each set on its own, and crashes at the kernel's limit on
// mappings. A program that allocates until its pool is full, as DXVK does once descriptor buffers are hidden, gets
// there in a few frames. So it is told that the pool is full, as a GPU's driver would tell it, but only when the limit
// draws near.
#include <algorithm>
#include <span>

#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** An eighth of Linux's default limit. The rest is for the sets of frames that are still in flight. */
constexpr int64_t kSetsAlwaysAllowed = 8192;

/** Of all software devices, since the limit is the process's. */
std::atomic<int64_t> liveSets{0};

/** The program serialises the calls on one pool. */
struct PoolState : ObjectState {
  int64_t capacity = 0, used = 0;

  void change(int64_t count) {
    used += count;
    liveSets += count;
  }
};

PoolState* stateOf(Device& owner, VkDescriptorPool pool) {
  return owner.software ? owner.stateOf<PoolState>(Kind::VkDescriptorPool, pool) : nullptr;
}

}  // namespace

void after::vkCreateDescriptorPool(Device& owner, VkDevice, const VkDescriptorPoolCreateInfo* info, const void*,
                                   VkDescriptorPool* made, VkResult result) {
  if (result != VK_SUCCESS || !owner.software) return;
  auto state = std::make_unique<PoolState>();
  state->capacity = info->maxSets;
  owner.attach(Kind::VkDescriptorPool, *made, std::move(state));
}

VkResult instead::vkAllocateDescriptorSets(Device& owner, VkDevice device, const VkDescriptorSetAllocateInfo* info,
                                           VkDescriptorSet* made) {
  PoolState* pool = stateOf(owner, info->descriptorPool);
  if (pool && pool->used + info->descriptorSetCount > pool->capacity && liveSets > kSetsAlwaysAllowed && pool->used) {
    std::fill_n(made, info->descriptorSetCount, nullptr);
    return VK_ERROR_OUT_OF_POOL_MEMORY;
  }
  const VkResult result = owner.vk.vkAllocateDescriptorSets(device, info, made);
  if (pool && result == VK_SUCCESS) pool->change(info->descriptorSetCount);
  return result;
}

void before::vkFreeDescriptorSets(Device& owner, VkDevice, VkDescriptorPool handle, uint32_t count,
                                  const VkDescriptorSet* sets) {
  if (PoolState* pool = stateOf(owner, handle))
    pool->change(std::ranges::count(std::span(sets, count), nullptr) - count);
}

void before::vkResetDescriptorPool(Device& owner, VkDevice, VkDescriptorPool handle, VkDescriptorPoolResetFlags) {
  if (PoolState* pool = stateOf(owner, handle)) pool->change(-pool->used);
}

void before::vkDestroyDescriptorPool(Device& owner, VkDevice device, VkDescriptorPool handle, const void*) {
  before::vkResetDescriptorPool(owner, device, handle, 0);
}

}  // namespace carbon::vulkan
