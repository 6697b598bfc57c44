// Prints what a program is told of what the layer in capable-device.cpp invents when NEWER is set.
#include <algorithm>
#include <cstdio>
#include <cstring>

#include "framework/framework.h"
#include "newer-driver.h"

namespace {

bool lists(const std::vector<VkExtensionProperties>& all, const char* name) {
  return std::any_of(all.begin(), all.end(), [=](const auto& each) { return !std::strcmp(each.extensionName, name); });
}

}  // namespace

CASE("newer-driver", "") {
  std::vector<VkExtensionProperties> ofInstance(256), ofDevice(512);
  uint32_t count = ofInstance.size();
  CHECK(vkEnumerateInstanceExtensionProperties(nullptr, &count, ofInstance.data()));
  const Gpu gpu({.window = false});
  count = ofDevice.size();
  CHECK(vkEnumerateDeviceExtensionProperties(gpu.physical, nullptr, &count, ofDevice.data()));
  VkPhysicalDeviceProperties properties;
  vkGetPhysicalDeviceProperties(gpu.physical, &properties);
  VkPhysicalDeviceMultiviewFeatures known{S_TYPE(PHYSICAL_DEVICE_MULTIVIEW_FEATURES)};
  NewerFeatures newer{.pNext = &known};
  VkPhysicalDeviceFeatures2 features{S_TYPE(PHYSICAL_DEVICE_FEATURES_2), .pNext = &newer};
  vkGetPhysicalDeviceFeatures2(gpu.physical, &features);
  expect(features.pNext == &newer && newer.pNext == &known && known.multiview, "the chain of features is broken");
  std::printf("instance %d, device %d, feature %u, version 1.%u\n", lists(ofInstance, "VK_TEST_newer_instance"),
              lists(ofDevice, kNewerExtension), newer.feature, VK_API_VERSION_MINOR(properties.apiVersion));
}

CASE("newer-structure", "") {
  Tally tally;
  const NewerFeatures link;
  tally.gpu.create(vkCreateFence, vkDestroyFence, {S_TYPE(FENCE_CREATE_INFO), .pNext = &link});
  tally.step(0);
  tally.show();
}

// It does not ask first.
CASE("hidden-extension", "") {
  const Gpu gpu({.window = false});
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{S_TYPE(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1, .pQueuePriorities = &priority};
  const char* const hidden = "VK_EXT_descriptor_buffer";
  const VkDeviceCreateInfo info{S_TYPE(DEVICE_CREATE_INFO), .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue,
                                .enabledExtensionCount = 1, .ppEnabledExtensionNames = &hidden};
  VkDevice device;
  CHECK(vkCreateDevice(gpu.physical, &info, nullptr, &device));
  vkDestroyDevice(device, nullptr);
}
