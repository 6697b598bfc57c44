#include "vulkan-devices.h"

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

namespace replay_LABEL {

static std::vector<VkInstance> instances;

void* findVk(const char* name) {
  static Function<void*(VkInstance, const char*)> lookUp{
      "vkGetInstanceProcAddr", [](const char* each) { return findIn("libvulkan.so.1", each); }};
  for (const VkInstance instance : instances) {
    if (void* found = lookUp(instance, name)) return found;
  }
  return lookUp(nullptr, name);
}

void check(VkResult result, Where where) {
  if (result < 0) fail("Vulkan error ", std::to_string(result).c_str(), where);
  if (result == VK_TIMEOUT) fail("gave up waiting for the device", "", where);
}

VkInstance createInstance(const VkInstanceCreateInfo* recorded) {
  static Function<VkResult(const char*, uint32_t*, VkExtensionProperties*)> enumerate{
      "vkEnumerateInstanceExtensionProperties", findVk};
  std::vector<VkExtensionProperties> offered(256);
  check(enumerate(nullptr, at(uint32_t(offered.size())), offered.data()));
  std::vector<const char*> names(recorded->ppEnabledExtensionNames,
                                 recorded->ppEnabledExtensionNames + recorded->enabledExtensionCount);
  // The loader lets a program name objects without enabling this.
  const char* const labels = "VK_EXT_debug_utils";
  if (std::ranges::none_of(names, [&](const char* name) { return !strcmp(name, labels); })) names.push_back(labels);
  std::erase_if(names, [&](const char* name) {
    return std::ranges::none_of(offered, [&](const auto& each) { return !strcmp(each.extensionName, name); });
  });
  VkInstanceCreateInfo info = *recorded;
  info.enabledExtensionCount = uint32_t(names.size());
  info.ppEnabledExtensionNames = names.data();
  VkInstance instance;
  check(vkCreateInstance(&info, nullptr, &instance));
  return instances.emplace_back(instance);
}

void destroyInstance(VkInstance instance) {
  if (instance) vkDestroyInstance(instance, nullptr);
  std::erase(instances, instance);
}

VkPhysicalDevice findDevice(VkInstance instance, const char* name, uint32_t vendor, VkPhysicalDeviceType type) {
  VkPhysicalDevice all[64];
  uint32_t count = 64;
  if (vkEnumeratePhysicalDevices(instance, &count, all) < 0 || !count) fail("there is no Vulkan device");
  return *std::ranges::max_element(all, all + count, {}, [&](VkPhysicalDevice each) {
    VkPhysicalDeviceProperties has;
    vkGetPhysicalDeviceProperties(each, &has);
    return 4 * !strcmp(has.deviceName, name) + 2 * (has.vendorID == vendor) + (has.deviceType == type);
  });
}

VkDevice createDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info) {
  VkDevice device;
  const VkResult result = vkCreateDevice(physical, info, nullptr, &device);
  if (result == VK_ERROR_EXTENSION_NOT_PRESENT || result == VK_ERROR_FEATURE_NOT_PRESENT) {
    fail("the device lacks an extension or a feature that the recorded program enabled");
  }
  check(result);
  vkGetPhysicalDeviceMemoryProperties(physical, &devices[device].memory);
  if (info->queueCreateInfoCount) {
    devices[device].presentQueue =
        getQueue(device, info->pQueueCreateInfos->queueFamilyIndex, 0, info->pQueueCreateInfos->flags);
  }
  return device;
}

void destroyDevice(VkDevice device) {
  destroyOwnFences(device);
  if (devices.erase(device)) vkDestroyDevice(device, nullptr);
}

VkQueue getQueue(VkDevice device, uint32_t family, uint32_t index, uint32_t flags) {
  VkQueue queue;
  if (flags) {
    vkGetDeviceQueue2(
        device, at(VkDeviceQueueInfo2{VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2, nullptr, flags, family, index}), &queue);
  } else {
    vkGetDeviceQueue(device, family, index, &queue);
  }
  devices[device].families[queue] = family;
  return queue;
}

}  // namespace replay_LABEL
