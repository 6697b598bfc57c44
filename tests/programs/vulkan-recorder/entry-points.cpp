// Prints what a program learns by looking up entry points, and from calls that fail.
#include <cstdio>
#include <fstream>

#include "framework/framework.h"

namespace {

void printLookUps(const Gpu& gpu) {
  std::ifstream names(options().script);
  for (std::string name; names >> name;) {
    std::printf("%s %d %d %d\n", name.c_str(), !!vkGetInstanceProcAddr(nullptr, name.c_str()),
                !!vkGetInstanceProcAddr(gpu.instance, name.c_str()), !!vkGetDeviceProcAddr(gpu, name.c_str()));
  }
}

void printFailures(const Gpu& gpu) {
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{S_TYPE(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1, .pQueuePriorities = &priority};
  const char* const absent = "VK_TEST_absent";
  VkDeviceCreateInfo info{S_TYPE(DEVICE_CREATE_INFO), .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue,
                          .enabledExtensionCount = 1, .ppEnabledExtensionNames = &absent};
  VkDevice device = nullptr;
  std::printf("absent extension %d\n", vkCreateDevice(gpu.physical, &info, nullptr, &device));
  const VkPhysicalDeviceFeatures features{.sparseResidency16Samples = true};
  info.enabledExtensionCount = 0;
  info.pEnabledFeatures = &features;
  std::printf("absent feature %d\n", vkCreateDevice(gpu.physical, &info, nullptr, &device));

  uint32_t count = 1;
  VkExtensionProperties first;
  VkResult result = vkEnumerateDeviceExtensionProperties(gpu.physical, nullptr, &count, &first);
  std::printf("short list %d %u\n", result, count);
  std::printf("absent layer %d\n", vkEnumerateDeviceExtensionProperties(gpu.physical, absent, &count, nullptr));
  VkImageFormatProperties limits{.maxMipLevels = 77};
  result = vkGetPhysicalDeviceImageFormatProperties(gpu.physical, VK_FORMAT_D32_SFLOAT, VK_IMAGE_TYPE_2D,
                                                    VK_IMAGE_TILING_LINEAR, VK_IMAGE_USAGE_STORAGE_BIT, 0, &limits);
  std::printf("absent format %d %u\n", result, limits.maxMipLevels);
  const auto fence = makeFence(gpu);
  std::printf("unsignalled %d %d\n", vkGetFenceStatus(gpu, fence), vkWaitForFences(gpu, 1, fence.address(), true, 0));
}

template <class Function, class... Arguments>
void callIfFound(const Gpu& gpu, const char* name, Arguments... arguments) {
  for (const auto found : {vkGetDeviceProcAddr(gpu, name), vkGetInstanceProcAddr(gpu.instance, name)}) {
    if (found) reinterpret_cast<Function>(found)(arguments...);
  }
}

#define CALL_IF_FOUND(name, ...) callIfFound<PFN_##name>(gpu, #name, __VA_ARGS__)

}  // namespace

// --script names a file of commands.
CASE("entry-points", "") {
  for (const uint32_t minor : {0, 1, 2, 3})
    printLookUps(Gpu({.version = VK_MAKE_API_VERSION(0, 1, minor, 0), .window = false}));
  const Gpu gpu({.version = VK_API_VERSION_1_1,
                 .extensions = {"VK_KHR_push_descriptor", "VK_KHR_create_renderpass2", "VK_KHR_timeline_semaphore"},
                 .instanceExtensions = {"VK_EXT_debug_utils", "VK_KHR_get_physical_device_properties2"},
                 .window = false});
  printLookUps(gpu);
  printFailures(gpu);
}

CASE("labels-without-their-extension", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const auto buffer = uint64_t(VkBuffer(tally.data));
  const VkDebugUtilsObjectNameInfoEXT name{S_TYPE(DEBUG_UTILS_OBJECT_NAME_INFO_EXT),
                                           .objectType = VK_OBJECT_TYPE_BUFFER, .objectHandle = buffer,
                                           .pObjectName = "tally"};
  const VkDebugUtilsObjectTagInfoEXT tag{S_TYPE(DEBUG_UTILS_OBJECT_TAG_INFO_EXT), .objectType = VK_OBJECT_TYPE_BUFFER,
                                         .objectHandle = buffer, .tagSize = 1, .pTag = "t"};
  const VkDebugUtilsLabelEXT label{S_TYPE(DEBUG_UTILS_LABEL_EXT), .pLabelName = "step"};
  CALL_IF_FOUND(vkSetDebugUtilsObjectNameEXT, gpu.device, &name);
  CALL_IF_FOUND(vkSetDebugUtilsObjectTagEXT, gpu.device, &tag);
  for (uint32_t frame : frames()) {
    CALL_IF_FOUND(vkQueueBeginDebugUtilsLabelEXT, gpu.queue, &label);
    CALL_IF_FOUND(vkQueueInsertDebugUtilsLabelEXT, gpu.queue, &label);
    CALL_IF_FOUND(vkCmdBeginDebugUtilsLabelEXT, tally.screen.cmd(), &label);
    CALL_IF_FOUND(vkCmdInsertDebugUtilsLabelEXT, tally.screen.cmd(), &label);
    tally.step(frame);
    CALL_IF_FOUND(vkCmdEndDebugUtilsLabelEXT, tally.screen.cmd());
    tally.show();
    CALL_IF_FOUND(vkQueueEndDebugUtilsLabelEXT, gpu.queue);
  }
}
