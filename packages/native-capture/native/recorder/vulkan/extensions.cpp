// Which extensions and features the program is told of.
#include <algorithm>

#include "vulkan/hooks.h"

namespace carbon::vulkan {

VkResult instead::vkEnumerateDeviceExtensionProperties(Instance& owner, VkPhysicalDevice physical, const char* layer,
                                                       uint32_t* count, VkExtensionProperties* properties) {
  uint32_t total = 0;
  VkResult result = owner.vk.vkEnumerateDeviceExtensionProperties(physical, layer, &total, nullptr);
  std::vector<VkExtensionProperties> all(total);
  if (result == VK_SUCCESS) result = owner.vk.vkEnumerateDeviceExtensionProperties(physical, layer, &total, all.data());
  if (result < 0) return result;
  all.resize(total);
  std::erase_if(all, [](const VkExtensionProperties& each) { return !isOffered(each.extensionName); });
  *count = properties ? std::min(*count, uint32_t(all.size())) : uint32_t(all.size());
  if (properties) std::copy_n(all.begin(), *count, properties);
  return *count < all.size() ? VK_INCOMPLETE : VK_SUCCESS;
}

void instead::vkGetPhysicalDeviceFeatures2(Instance& owner, VkPhysicalDevice physical,
                                           VkPhysicalDeviceFeatures2* features) {
  owner.vk.vkGetPhysicalDeviceFeatures2(physical, features);
  for (Link* link = asLink(features->pNext); link; link = link->pNext) {
    memset(link + 1, 0, hiddenFeatureCount(link->sType) * sizeof(VkBool32));
  }
}

void instead::vkGetPhysicalDeviceProperties(Instance& owner, VkPhysicalDevice physical,
                                            VkPhysicalDeviceProperties* properties) {
  owner.vk.vkGetPhysicalDeviceProperties(physical, properties);
}

}  // namespace carbon::vulkan
