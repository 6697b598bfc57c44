// Which extensions and features the program is told of.
#include "recorder/vulkan/extensions.h"

#include <span>

#include "recorder/log.h"
#include "recorder/settings.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

bool lists(const std::vector<VkExtensionProperties>& all, std::string_view name) {
  return std::ranges::any_of(all, [&](const VkExtensionProperties& each) { return name == each.extensionName; });
}

/** The loader refuses a device with a hidden extension before the layer hears of it, so the list is the only clue. */
void reportHidden(const std::vector<VkExtensionProperties>& all) {
  std::string names;
  for (const VkExtensionProperties& each : all) {
    if (!isShown(each.extensionName)) names += (names.empty() ? "" : ", ") + std::string(each.extensionName);
  }
  if (static std::atomic<bool> said; !names.empty() && !said.exchange(true))
    logInformation("these device extensions are hidden from the program: " + names);
}

void disableCompression(VkPhysicalDeviceFeatures& features) {
  if (settings().disableBC) features.textureCompressionBC = false;
  if (settings().disableETC2) features.textureCompressionETC2 = false;
  if (settings().disableASTC) features.textureCompressionASTC_LDR = false;
}

/** The driver is not shown structures that are newer than the model, so it answers as one without their extensions. */
void queryKnownFeatures(Instance& owner, VkPhysicalDevice physical, VkPhysicalDeviceFeatures2* features) {
  std::vector<Link*> links;
  for (Link* link = asLink(features); link; link = link->pNext) links.push_back(link);
  Link* last = links.front();
  for (Link* link : std::span(links).subspan(1)) {
    if (sizeOf(link->sType) || extensionFeatures(link->sType).count) last = last->pNext = link;
  }
  last->pNext = nullptr;
  owner.vk.vkGetPhysicalDeviceFeatures2(physical, features);
  for (size_t at = 1; at < links.size(); at++) links[at - 1]->pNext = links[at];
}

}  // namespace

bool isDisabled(std::string_view extension) {
  const Settings& chosen = settings();
  if (chosen.disableIdentifiers && extension == "VK_EXT_shader_module_identifier") return true;
  if (chosen.disableASTC && extension.find("_astc_") != std::string_view::npos) return true;
  return std::ranges::count(chosen.disableExtensions, extension) > 0;
}

bool driverHas(Instance& owner, VkPhysicalDevice physical, std::string_view extension) {
  std::vector<VkExtensionProperties> all;
  listAll(all, owner.vk.vkEnumerateDeviceExtensionProperties, physical, nullptr);
  return lists(all, extension);
}

VkResult instead::vkEnumerateDeviceExtensionProperties(Instance& owner, VkPhysicalDevice physical, const char* layer,
                                                       uint32_t* count, VkExtensionProperties* properties) {
  std::vector<VkExtensionProperties> all;
  const VkResult result = listAll(all, owner.vk.vkEnumerateDeviceExtensionProperties, physical, layer);
  if (result < 0) return result;
  if (!(layer && *layer) && !lists(all, kFrameBoundary)) {
    kFrameBoundary.copy(all.emplace_back(VkExtensionProperties{"", 1}).extensionName, kFrameBoundary.size());
  }
  reportHidden(all);
  std::erase_if(all, [](const VkExtensionProperties& each) { return !isShown(each.extensionName); });
  return answerWith(all, count, properties);
}

void instead::vkGetPhysicalDeviceFeatures(Instance& owner, VkPhysicalDevice physical,
                                          VkPhysicalDeviceFeatures* features) {
  owner.vk.vkGetPhysicalDeviceFeatures(physical, features);
  disableCompression(*features);
}

void instead::vkGetPhysicalDeviceFeatures2(Instance& owner, VkPhysicalDevice physical,
                                           VkPhysicalDeviceFeatures2* features) {
  queryKnownFeatures(owner, physical, features);
  disableCompression(features->features);
  if (settings().disableASTC) {
    if (auto* core = findLink<VkPhysicalDeviceVulkan13Features>(features)) core->textureCompressionASTC_HDR = false;
    if (auto* own = findLink<VkPhysicalDeviceTextureCompressionASTCHDRFeatures>(features))
      own->textureCompressionASTC_HDR = false;
  }
  if (auto* boundary = findLink<VkPhysicalDeviceFrameBoundaryFeaturesEXT>(features)) boundary->frameBoundary = true;
  for (Link* link = asLink(features->pNext); link; link = link->pNext) {
    const ExtensionFeatures facts = extensionFeatures(link->sType);
    if (facts.count && !isShown(facts.extension) && !isShown(facts.alias))
      memset(link + 1, 0, facts.count * sizeof(VkBool32));
  }
}

}  // namespace carbon::vulkan
