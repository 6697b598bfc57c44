// A second layer, since the loader lists instance extensions through implicit layers alone. It changes nothing else.
#include <map>
#include <mutex>

#include "recorder/api-scope.h"
#include "recorder/interception/symbols.h"
#include "recorder/vulkan/extensions.h"

namespace carbon::vulkan {
namespace {

struct ListingChain {
  uint32_t type, version, size;
  VkResult (*list)(const ListingChain* next, const char* layer, uint32_t* count, VkExtensionProperties* properties);
  const ListingChain* next;
};

std::mutex mutex;
std::map<VkInstance, FindInInstance>& layerBelow = *new std::map<VkInstance, FindInInstance>;

VkResult createInstance(const VkInstanceCreateInfo* info, const void* allocator, VkInstance* made) {
  const InstanceLayer* next = takeNextLayer<InstanceLayer>(info->pNext);
  if (!next) return VK_ERROR_INITIALIZATION_FAILED;
  const FindInInstance find = next->findInInstance;
  const VkResult result =
      reinterpret_cast<PFN_vkCreateInstance>(find(nullptr, "vkCreateInstance"))(info, allocator, made);
  const std::lock_guard lock(mutex);
  if (result == VK_SUCCESS) layerBelow[*made] = find;
  return result;
}

PFN_vkVoidFunction findInInstance(VkInstance instance, const char* name) {
  if (std::string_view(name) == "vkCreateInstance") return reinterpret_cast<PFN_vkVoidFunction>(createInstance);
  std::unique_lock lock(mutex);
  const auto found = layerBelow.find(instance);
  const FindInInstance find = found == layerBelow.end() ? nullptr : found->second;
  lock.unlock();
  return find ? find(instance, name) : nullptr;
}

}  // namespace

CARBON_EXPORT VkResult carbonNegotiateVulkanFilter(Negotiation* negotiation) {
  if (negotiation->version < 2) return VK_ERROR_INITIALIZATION_FAILED;
  *negotiation = {negotiation->type, negotiation->next, 2, findInInstance, nullptr, nullptr};
  return VK_SUCCESS;
}

CARBON_EXPORT VkResult carbonListInstanceExtensions(const ListingChain* chain, const char* layer, uint32_t* count,
                                                    VkExtensionProperties* properties) {
  if (!apiEnabled(Api::vulkan) || ApiScope::inside()) return chain->list(chain->next, layer, count, properties);
  std::vector<VkExtensionProperties> all;
  const VkResult result = listAll(all, chain->list, chain->next, layer);
  // A layer's own extensions do not reach the driver, so a replay can do without those that are unknown.
  std::erase_if(all, [ofLayer = layer && *layer](const VkExtensionProperties& each) {
    return isDisabled(each.extensionName) || (!ofLayer && !isKnown(each.extensionName));
  });
  return result < 0 ? result : answerWith(all, count, properties);
}

}  // namespace carbon::vulkan
