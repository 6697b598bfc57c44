#include "gpu.h"

#include <algorithm>
#include <cstring>

#include "commands.h"
#include "descriptors.h"

namespace {

void requireSupport(VkPhysicalDevice physical, const Needs& needs) {
  VkPhysicalDeviceProperties properties;
  vkGetPhysicalDeviceProperties(physical, &properties);
  if (properties.apiVersion < needs.version) {
    unsupported("Vulkan 1." + std::to_string(VK_API_VERSION_MINOR(needs.version)));
  }
  uint32_t count = 0;
  CHECK(vkEnumerateDeviceExtensionProperties(physical, nullptr, &count, nullptr));
  std::vector<VkExtensionProperties> offered(count);
  CHECK(vkEnumerateDeviceExtensionProperties(physical, nullptr, &count, offered.data()));
  for (const char* name : needs.extensions) {
    const auto matches = [=](const VkExtensionProperties& each) { return std::strcmp(each.extensionName, name) == 0; };
    if (std::none_of(offered.begin(), offered.begin() + count, matches)) unsupported(name);
  }
}

}  // namespace

void check(VkResult result, const char* call) {
  if (result != VK_SUCCESS) fail(std::string(call) + " returned " + std::to_string(result));
}

Gpu::Gpu(Needs needs) : instance(needs.instance), ownsInstance_(!needs.instance) {
  if (needs.window) {
    needs.instanceExtensions.push_back("VK_KHR_surface");
    needs.instanceExtensions.push_back("VK_KHR_xcb_surface");
    needs.extensions.push_back("VK_KHR_swapchain");
  }
  const VkApplicationInfo application{S_TYPE(APPLICATION_INFO), .pApplicationName = options().name,
                                      .apiVersion = needs.version};
  const VkInstanceCreateInfo instanceInfo{S_TYPE(INSTANCE_CREATE_INFO), .pApplicationInfo = &application,
                                          .enabledExtensionCount = uint32_t(needs.instanceExtensions.size()),
                                          .ppEnabledExtensionNames = needs.instanceExtensions.data()};
  if (ownsInstance_) CHECK(vkCreateInstance(&instanceInfo, nullptr, &instance));

  uint32_t count = 0;
  CHECK(vkEnumeratePhysicalDevices(instance, &count, nullptr));
  if (count == 0) unsupported("a device");
  std::vector<VkPhysicalDevice> devices(count);
  CHECK(vkEnumeratePhysicalDevices(instance, &count, devices.data()));
  physical = devices[0];
  requireSupport(physical, needs);

  VkQueueFamilyProperties family;
  count = 1;
  vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, &family);
  if (!(family.queueFlags & VK_QUEUE_GRAPHICS_BIT)) unsupported("graphics in its first queue family");
  const float priority = 1;
  const VkDeviceQueueCreateInfo queueInfo{S_TYPE(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1,
                                          .pQueuePriorities = &priority};
  const VkDeviceCreateInfo deviceInfo{S_TYPE(DEVICE_CREATE_INFO),
                                      .pNext = needs.features,
                                      .queueCreateInfoCount = 1,
                                      .pQueueCreateInfos = &queueInfo,
                                      .enabledExtensionCount = uint32_t(needs.extensions.size()),
                                      .ppEnabledExtensionNames = needs.extensions.data(),
                                      .pEnabledFeatures = &needs.core};
  const VkResult result = vkCreateDevice(physical, &deviceInfo, nullptr, &device);
  if (result == VK_ERROR_FEATURE_NOT_PRESENT) unsupported("a feature");
  check(result, "vkCreateDevice");
  vkGetDeviceQueue(device, 0, 0, &queue);
  commandPool = makeCommandPool(*this);
  descriptorPool = makeDescriptorPool(*this);
}

Gpu::~Gpu() {
  CHECK(vkDeviceWaitIdle(device));
  descriptorPool.reset();
  commandPool.reset();
  vkDestroyDevice(device, nullptr);
  if (ownsInstance_) vkDestroyInstance(instance, nullptr);
}

PFN_vkVoidFunction Gpu::proc(const char* name) const {
  const PFN_vkVoidFunction function = vkGetDeviceProcAddr(device, name);
  if (!function) fail(std::string(name) + " is missing");
  return function;
}
