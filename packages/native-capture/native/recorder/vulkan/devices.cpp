#include "core/vulkan-features.h"
#include "recorder/vulkan/extensions.h"
#include "recorder/vulkan/external-sync.h"
#include "recorder/vulkan/memory-tracker.h"
#include "recorder/vulkan/record.h"
#include "vulkan/hooks.h"
#include "vulkan/signatures.h"

namespace carbon::vulkan {
namespace {

/** As the program sees it, since that is what its calls rely on. */
void describe(Device& device) {
  Instance& owner = device.instance;
  VkPhysicalDeviceProperties properties;
  VkPhysicalDeviceMemoryProperties memory;
  instead::vkGetPhysicalDeviceProperties(owner, device.physical, &properties);
  instead::vkGetPhysicalDeviceMemoryProperties(owner, device.physical, &memory);
  device.software = properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
  uint32_t count = 0;
  owner.vk.vkGetPhysicalDeviceQueueFamilyProperties(device.physical, &count, nullptr);
  device.families.resize(count);
  owner.vk.vkGetPhysicalDeviceQueueFamilyProperties(device.physical, &count, device.families.data());
  record::carbonDescribeDevice(owner, owner.handle, device.physical, &properties, &memory, count,
                               device.families.data());
}

/** If the program uses buffer addresses and the driver can repeat them, turns that on. */
template <class Features>
bool pinAddresses(Device& device, Editable<VkDeviceCreateInfo>& info) {
  Features* wanted = info.find<Features>();
  if (!wanted || !wanted->bufferDeviceAddress) return false;
  auto offered = tagged<Features>();
  VkPhysicalDeviceFeatures2 all{tagOf<VkPhysicalDeviceFeatures2>, &offered};
  device.instance.vk.vkGetPhysicalDeviceFeatures2(device.physical, &all);
  wanted->bufferDeviceAddressCaptureReplay = offered.bufferDeviceAddressCaptureReplay;
  return offered.bufferDeviceAddressCaptureReplay;
}

/** Calls the layer below with what the driver must be asked for, which is not quite what the program asked for. */
VkResult createBelow(Device& device, PFN_vkCreateDevice create, const VkDeviceCreateInfo& given, const void* allocator,
                     VkDevice* made) {
  std::vector extensions(given.ppEnabledExtensionNames, given.ppEnabledExtensionNames + given.enabledExtensionCount);
  const auto isHidden = [](const char* name) { return isKnown(name) && !isShown(name); };
  if (std::ranges::any_of(extensions, isHidden)) return VK_ERROR_EXTENSION_NOT_PRESENT;
  Editable info(given);
  if (!driverHas(device.instance, device.physical, kFrameBoundary)) {
    std::erase(extensions, kFrameBoundary);
    info.remove<VkPhysicalDeviceFrameBoundaryFeaturesEXT>();
  }
  info->enabledExtensionCount = uint32_t(extensions.size());
  info->ppEnabledExtensionNames = extensions.data();
  device.pinsAddresses = pinAddresses<VkPhysicalDeviceVulkan12Features>(device, info) ||
                         pinAddresses<VkPhysicalDeviceBufferDeviceAddressFeatures>(device, info);
  markEntered(device.instance, signature::vkCreateDevice);
  return create(device.physical, info.get(), allocator, made);
}

void noteFeatures(Device& device, const VkDeviceCreateInfo& info) {
  const auto* blending = findLink<VkPhysicalDeviceBlendOperationAdvancedFeaturesEXT>(info.pNext);
  device.hasCoherentAdvancedBlending = blending && blending->advancedBlendCoherentOperations;
  device.hasImagelessFramebuffers = enablesImagelessFramebuffers(info);
  for (const std::string_view name : std::span(info.ppEnabledExtensionNames, info.enabledExtensionCount)) {
    if (name == "VK_KHR_external_semaphore_fd" || name == "VK_KHR_external_fence_fd")
      device.external = std::make_unique<ExternalSync>(device);
  }
}

/**
 * The loader gets a device's commands of VK_EXT_debug_utils from the instance, and hands them to the program whether
 * or not the extension is enabled. So our entry points for them can be called where the device below offers none.
 */
void loadDebugUtils(Device& device) {
  const auto load = [&]<class Function>(Function& slot, const char* name) {
    if (!slot) slot = reinterpret_cast<Function>(device.instance.next.findInInstance(device.instance.handle, name));
  };
  DeviceTable& vk = device.vk;
  load(vk.vkSetDebugUtilsObjectNameEXT, "vkSetDebugUtilsObjectNameEXT");
  load(vk.vkSetDebugUtilsObjectTagEXT, "vkSetDebugUtilsObjectTagEXT");
  load(vk.vkQueueBeginDebugUtilsLabelEXT, "vkQueueBeginDebugUtilsLabelEXT");
  load(vk.vkQueueEndDebugUtilsLabelEXT, "vkQueueEndDebugUtilsLabelEXT");
  load(vk.vkQueueInsertDebugUtilsLabelEXT, "vkQueueInsertDebugUtilsLabelEXT");
  load(vk.vkCmdBeginDebugUtilsLabelEXT, "vkCmdBeginDebugUtilsLabelEXT");
  load(vk.vkCmdEndDebugUtilsLabelEXT, "vkCmdEndDebugUtilsLabelEXT");
  load(vk.vkCmdInsertDebugUtilsLabelEXT, "vkCmdInsertDebugUtilsLabelEXT");
}

}  // namespace

VkResult whole::vkCreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* given, const void* allocator,
                               VkDevice* made) {
  const ApiScope scope;
  Instance& instance = Instance::of(physical);
  const DeviceLayer* listed = instance.validation ? nullptr : takeNextLayer<DeviceLayer>(given->pNext);
  if (!instance.validation && !listed) return VK_ERROR_INITIALIZATION_FAILED;
  const DeviceLayer next =
      listed ? *listed : DeviceLayer{nullptr, instance.validation->findInInstance, instance.validation->findInDevice};
  auto created = std::make_unique<Device>(instance, physical);
  Device& device = *created;
  device.recorded = instance.recorded;
  device.findNext = next.findInDevice;
  if (const auto* adopt = findGift<AdoptObject>(given->pNext, LoaderGift::adoptObject)) device.adopt = *adopt;
  noteFeatures(device, *given);

  const auto create = reinterpret_cast<PFN_vkCreateDevice>(next.findInInstance(instance.handle, "vkCreateDevice"));
  if (device.recorded) describe(device);
  const VkResult result =
      device.recorded ? createBelow(device, create, *given, allocator, made) : create(physical, given, allocator, made);
  if (result == VK_SUCCESS) {
    device.handle = *made;
    device.vk.load(device.findNext, *made);
    loadDebugUtils(device);
    device.memory = std::make_unique<MemoryTracker>(device);
    Owner::enrol(*made, std::move(created));
  }
  if (instance.recorded) record::vkCreateDevice(instance, physical, given, allocator, made, result);
  return result;
}

void after::vkDestroyDevice(Device& owner, VkDevice, const void*) { owner.retire(); }

}  // namespace carbon::vulkan
