#include "recorder/recording.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {

VkResult whole::vkCreateInstance(const VkInstanceCreateInfo* info, const void* allocator, VkInstance* made) {
  // An instance that is made inside a recorded call is a driver's own, such as Zink's.
  const bool recorded = apiEnabled(Api::vulkan) && !ApiScope::inside();
  const ApiScope scope;
  const InstanceLayer* next = takeNextLayer<InstanceLayer>(info->pNext);
  if (!next) return VK_ERROR_INITIALIZATION_FAILED;
  auto created = std::make_unique<Instance>();
  Instance& owner = *created;
  owner.recorded = recorded;
  owner.next = *next;
  const auto create = reinterpret_cast<PFN_vkCreateInstance>(next->findInInstance(nullptr, "vkCreateInstance"));
  const VkResult result = create(info, allocator, made);
  if (result != VK_SUCCESS) return result;
  owner.handle = *made;
  owner.version = info->pApplicationInfo ? info->pApplicationInfo->apiVersion : 0;
  owner.vk.load(owner.next.findInInstance, *made);
  Owner::enrol(*made, std::move(created));
  if (!recorded) return result;
  Recording::current().start();
  record::vkCreateInstance(owner, info, allocator, made, result);
  return result;
}

void after::vkDestroyInstance(Instance& owner, VkInstance, const void*) { owner.retire(); }

}  // namespace carbon::vulkan
