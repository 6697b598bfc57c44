#include "player/vulkan/device-support.h"

#include "player/vulkan/names.h"

namespace carbon::vulkan {
namespace {

/** Whether an extension or a feature serves only presenting, sharing or queries, which the player does or omits. */
bool isDispensable(std::string_view name) {
  constexpr const char* kParts[] = {
      "swapchain",      "present",      "display",       "hdr_metadata", "external_",
      "debug_marker",   "tooling_info", "memory_budget", "_properties",  "calibrated_timestamps",
      "CaptureReplay",  "map_memory2",  "_drm",          "pci_bus_info", "pipelineExecutableInfo",
      "frame_boundary", "frameBoundary"};
  return std::ranges::any_of(kParts, [&](const char* part) { return name.find(part) != name.npos; }) &&
         name.find("representative") == name.npos && name.find("drm_format") == name.npos;
}

/** Returns whether any feature is left on. */
bool keepSupported(VkBool32* wanted, const VkBool32* offered, std::string_view names, std::vector<std::string>& lacks) {
  bool any = false;
  for (size_t end; (end = names.find(' ')) != names.npos; names.remove_prefix(end + 1), wanted++, offered++) {
    const std::string_view name = names.substr(0, end);
    if (*wanted && !*offered && !isDispensable(name)) lacks.emplace_back(name);
    *wanted = *wanted && *offered;
    any |= *wanted;
  }
  return any;
}

VkBool32* featuresIn(void* link) { return reinterpret_cast<VkBool32*>(static_cast<uint8_t*>(link) + sizeof(Link)); }

std::string joined(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return text;
}

std::string versionName(uint32_t version) {
  return "Vulkan " + std::to_string(version >> 22) + "." + std::to_string(version >> 12 & 0x3ff);
}

bool lacksCommand(const Device& device, const std::string& name) {
  const CommandEntry* command = commandNamed(name);
  if (!command || command->slot < 0) return false;
  void* function;
  memcpy(&function, reinterpret_cast<const uint8_t*>(&device.vk) + command->slot, sizeof function);
  return !function;
}

void refuse(const Device& device, const std::string& lack) {
  if (!device.session.options.allowMissing) throw FatalError(lack + ". --allow-missing tries to go on without");
  device.session.warn(lack);
}

}  // namespace

Extensions chooseDeviceExtensions(Device& device, const VkDeviceCreateInfo& info, std::vector<std::string>& lacks) {
  const Instance& instance = *device.instance;
  Extensions extensions(
      listOf<VkExtensionProperties>(instance.vk.vkEnumerateDeviceExtensionProperties, device.physical, nullptr));
  for (const char* name : items(info.ppEnabledExtensionNames, info.enabledExtensionCount)) {
    if (name && !extensions.enable(name) && !isDispensable(name)) lacks.push_back(name);
  }
  device.hasSwapchains = extensions.isEnabled("VK_KHR_swapchain");
  device.hasFrameBoundaries = extensions.isEnabled("VK_EXT_frame_boundary");
  // The commands that the device generates from hold addresses at any multiple of 4.
  if (extensions.isEnabled("VK_EXT_device_generated_commands")) device.addresses.alignment = 4;
  // So does a block of scalar layout, where a shader declares them as pairs of words.
  const auto* core = findLink<VkPhysicalDeviceVulkan12Features>(info.pNext);
  const auto* scalar = findLink<VkPhysicalDeviceScalarBlockLayoutFeatures>(info.pNext);
  if ((core && core->scalarBlockLayout) || (scalar && scalar->scalarBlockLayout)) device.addresses.alignment = 4;
  return extensions;
}

void dropMissingFeatures(const Device& device, VkDeviceCreateInfo& info, std::vector<std::string>& lacks) {
  const InstanceTable& vk = device.instance->vk;
  auto core = tagged<VkPhysicalDeviceFeatures2>();
  vk.vkGetPhysicalDeviceFeatures(device.physical, &core.features);
  if (info.pEnabledFeatures) {
    keepSupported(&editable(info.pEnabledFeatures).robustBufferAccess, featuresIn(&core), featureNames(core.sType),
                  lacks);
  }
  std::vector<VkStructureType> unused;
  for (Link* link = asLink(info.pNext); link; link = link->pNext) {
    const std::string_view names = featureNames(link->sType);
    if (names.empty()) continue;
    std::vector<uint64_t> offered(sizeOf(link->sType) / sizeof(uint64_t));
    asLink(offered.data())->sType = link->sType;
    core.pNext = offered.data();
    const bool isCore = link->sType == core.sType;
    if (!isCore && vk.vkGetPhysicalDeviceFeatures2) vk.vkGetPhysicalDeviceFeatures2(device.physical, &core);
    const VkBool32* supported = isCore ? featuresIn(&core) : featuresIn(offered.data());
    if (!keepSupported(featuresIn(link), supported, names, lacks)) unused.push_back(link->sType);
  }
  // Their extensions may be missing.
  removeLinksIf(&info, [&](VkStructureType type) { return std::ranges::count(unused, type) > 0; });
}

void reportLacks(const Device& device, std::vector<std::string> lacks) {
  const ReplayOptions& options = device.session.options;
  const bool lacksOnlyVersion = lacks.empty();
  const uint32_t version = std::min(device.instance->recordedVersion, device.recorded.properties.apiVersion);
  if (version >> 12 > device.real.properties.apiVersion >> 12) lacks.insert(lacks.begin(), versionName(version));
  if (lacks.empty()) return;
  const std::string text = std::string(device.real.properties.deviceName) + " lacks " + joined(lacks);
  std::vector<std::string> needed;
  std::ranges::copy_if(options.commands, std::back_inserter(needed),
                       [&](const auto& name) { return lacksCommand(device, name); });
  if (!needed.empty()) throw FatalError(text + ", and the trace calls " + joined(needed));
  if (lacksOnlyVersion) return device.session.warn(text + ", which the program asked for");
  refuse(device, text + ", which the program enabled");
}

void requireImageSupport(const Device& device, const VkImageCreateInfo& info) {
  if (!device.instance || info.tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT) return;
  VkImageFormatProperties limits{};
  const VkResult result = device.instance->vk.vkGetPhysicalDeviceImageFormatProperties(
      device.physical, info.format, info.imageType, info.tiling, info.usage, info.flags, &limits);
  const std::string lack =
      std::string(device.real.properties.deviceName) + " lacks " + formatName(info.format) + " images ";
  // Drivers differ on whether an extended usage counts in this query.
  if (result < 0 && info.flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) return;
  if (result < 0) return refuse(device, lack + "with this tiling and usage");
  if (!(limits.sampleCounts & info.samples))
    return refuse(device, lack + "with " + std::to_string(info.samples) + " samples");
  if (info.extent.width > limits.maxExtent.width || info.extent.height > limits.maxExtent.height ||
      info.extent.depth > limits.maxExtent.depth || info.mipLevels > limits.maxMipLevels ||
      info.arrayLayers > limits.maxArrayLayers) {
    return refuse(device, lack + "this large");
  }
}

}  // namespace carbon::vulkan
