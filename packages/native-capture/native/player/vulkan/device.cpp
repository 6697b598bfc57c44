#include "core/vulkan-features.h"
#include "player/vulkan/device-support.h"
#include "player/vulkan/swapchain.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

Hardware describe(const Instance& instance, VkPhysicalDevice physical) {
  Hardware hardware;
  instance.vk.vkGetPhysicalDeviceProperties(physical, &hardware.properties);
  instance.vk.vkGetPhysicalDeviceMemoryProperties(physical, &hardware.memory);
  hardware.queueFamilies =
      listOf<VkQueueFamilyProperties>(instance.vk.vkGetPhysicalDeviceQueueFamilyProperties, physical);
  return hardware;
}

/** Higher is nearer. */
auto likeness(const VkPhysicalDeviceProperties& a, const VkPhysicalDeviceProperties& b) {
  return std::tuple(a.vendorID == b.vendorID && a.deviceID == b.deviceID, strcmp(a.deviceName, b.deviceName) == 0,
                    a.driverVersion == b.driverVersion, a.vendorID == b.vendorID, a.deviceType == b.deviceType,
                    b.deviceType != VK_PHYSICAL_DEVICE_TYPE_CPU);
}

void choosePhysicalDevice(Device& device) {
  const Instance& instance = *device.instance;
  const auto physicals = listOf<VkPhysicalDevice>(instance.vk.vkEnumeratePhysicalDevices, instance.handle);
  if (physicals.empty()) throw FatalError("there is no Vulkan device. On Debian, install mesa-vulkan-drivers");
  std::vector<Hardware> offered;
  std::vector<std::string> names;
  for (const VkPhysicalDevice physical : physicals) {
    names.push_back(offered.emplace_back(describe(instance, physical)).properties.deviceName);
  }
  const auto nearness = [&](const Hardware& each) { return likeness(device.recorded.properties, each.properties); };
  const std::string& choice = device.session.options.device;
  const size_t index =
      choice.empty() ? std::ranges::max_element(offered, {}, nearness) - offered.begin() : chooseDevice(choice, names);
  device.physical = physicals[index];
  device.real = offered[index];
  device.session.usesDevice(names[index]);
}

void compareHardware(Device& device) {
  const VkPhysicalDeviceProperties &was = device.recorded.properties, &is = device.real.properties;
  const bool described = device.recorded.memory.memoryTypeCount != 0;
  if (!described || !device.session.options.compatibility) device.recorded = device.real;
  device.foreign = was.vendorID != is.vendorID || was.deviceID != is.deviceID ||
                   was.driverVersion != is.driverVersion ||
                   memcmp(was.pipelineCacheUUID, is.pipelineCacheUUID, sizeof is.pipelineCacheUUID) != 0;
  device.apiVersion = std::min(is.apiVersion, device.instance->apiVersion);
  device.queueMap = QueueMap(device.recorded.queueFamilies, device.real.queueFamilies);
  if (device.foreign)
    device.session.note(std::string("recorded on ") + was.deviceName + ", and replayed on " + is.deviceName);
}

/** Asks each real family once, for as many queues as it has and the recorded families that it stands for had. */
std::vector<VkDeviceQueueCreateInfo> translateQueues(Device& device,
                                                     std::span<const VkDeviceQueueCreateInfo> recorded) {
  static const std::vector<float> priorities(256, 1);
  std::vector<VkDeviceQueueCreateInfo> queues;
  for (VkDeviceQueueCreateInfo queue : recorded) {
    const uint32_t family = queue.queueFamilyIndex = device.queueMap.family(queue.queueFamilyIndex);
    if (family >= device.real.queueFamilies.size())
      throw FatalError("the device has no queue family " + std::to_string(family));
    const auto sameFamily = std::ranges::find_if(
        queues, [&](const auto& each) { return each.queueFamilyIndex == family && each.flags == queue.flags; });
    const uint32_t offered = std::min<uint32_t>(device.real.queueFamilies[family].queueCount, priorities.size());
    if (sameFamily != queues.end() || queue.queueCount > offered) {
      if (!device.session.options.compatibility) throw FatalError("the device has fewer queues than the program used");
      device.session.note("some of the program's queues share one of the device's");
    }
    VkDeviceQueueCreateInfo& merged = sameFamily == queues.end() ? queues.emplace_back(queue) : *sameFamily;
    if (merged.queueCount < queue.queueCount) merged.pQueuePriorities = priorities.data();
    device.queueCounts[family] = merged.queueCount = std::min(std::max(merged.queueCount, queue.queueCount), offered);
  }
  return queues;
}

/** The recorder stores opaque addresses where it can, and only the same driver can use them. */
void enablePinning(Device& device, const VkDeviceCreateInfo& info) {
  auto offered = tagged<VkPhysicalDeviceBufferDeviceAddressFeatures>();
  VkPhysicalDeviceFeatures2 features{tagOf<VkPhysicalDeviceFeatures2>, &offered};
  const auto enable = [&](auto* wanted) {
    if (!wanted || !wanted->bufferDeviceAddress || device.foreign) return;
    required(device.instance->vk.vkGetPhysicalDeviceFeatures2)(device.physical, &features);
    wanted->bufferDeviceAddressCaptureReplay = offered.bufferDeviceAddressCaptureReplay;
    device.pinsAddresses = offered.bufferDeviceAddressCaptureReplay;
  };
  enable(findLink<VkPhysicalDeviceBufferDeviceAddressFeatures>(info.pNext));
  enable(findLink<VkPhysicalDeviceVulkan12Features>(info.pNext));
}

VkQueue queueOf(Device& device, VkDeviceQueueInfo2 info) {
  info.queueFamilyIndex = device.queueMap.family(info.queueFamilyIndex);
  if (device.instance) {
    const uint32_t count = Device::stateOf(device.queueCounts, info.queueFamilyIndex, "queue family");
    info.queueIndex %= std::max(count, 1u);
  }
  VkQueue queue = nullptr;
  if (info.flags) {
    required(device.vk.vkGetDeviceQueue2)(device.handle, &info, &queue);
  } else {
    device.vk.vkGetDeviceQueue(device.handle, info.queueFamilyIndex, info.queueIndex, &queue);
  }
  device.adopt(queue);
  device.queueFamilies[queue] = info.queueFamilyIndex;
  return queue;
}

}  // namespace

Device::Device(Session& session) : session(session) {}
Device::~Device() = default;

void instead::carbonDescribeDevice(Player& player, VkInstance instance, VkPhysicalDevice physicalDevice,
                                   const VkPhysicalDeviceProperties* pProperties,
                                   const VkPhysicalDeviceMemoryProperties* pMemoryProperties, uint32_t queueFamilyCount,
                                   const VkQueueFamilyProperties* pQueueFamilies) {
  const auto families = items(pQueueFamilies, queueFamilyCount);
  player.described[physicalDevice] = {&player.instance(instance),
                                      {*pProperties, *pMemoryProperties, {families.begin(), families.end()}}};
}

VkResult instead::vkCreateDevice(Player& player, VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* pCreateInfo,
                                 const void*, VkDevice* pDevice, VkResult) {
  auto made = std::make_unique<Device>(player.session);
  Device& device = *made;
  if (const auto found = player.described.find(physicalDevice); found != player.described.end()) {
    std::tie(device.instance, device.recorded) = found->second;
  } else if (!player.instances.empty()) {
    device.instance = player.instances.back().get();
  }
  if (!device.instance || !device.instance->handle) throw CallError("its instance does not exist");
  choosePhysicalDevice(device);
  compareHardware(device);

  VkDeviceCreateInfo& info = editable(pCreateInfo);
  if (const auto* group = findLink<VkDeviceGroupDeviceCreateInfo>(info.pNext);
      group && group->physicalDeviceCount > 1) {
    throw FatalError("the player cannot replay on a group of several devices");
  }
  removeLinks<VkDeviceGroupDeviceCreateInfo, VkDeviceDeviceMemoryReportCreateInfoEXT>(&info);
  std::vector<std::string> lacks;
  const Extensions extensions = chooseDeviceExtensions(device, info, lacks);
  dropMissingFeatures(device, info, lacks);
  enablePinning(device, info);
  device.hasImagelessFramebuffers = enablesImagelessFramebuffers(info);
  const auto recordedQueues = items(info.pQueueCreateInfos, info.queueCreateInfoCount);
  const auto queues = translateQueues(device, recordedQueues);
  extensions.listIn(info);
  info.enabledLayerCount = 0;
  info.queueCreateInfoCount = queues.size();
  info.pQueueCreateInfos = queues.data();

  const VkResult result = device.instance->vk.vkCreateDevice(device.physical, &info, nullptr, pDevice);
  if (result < 0)
    throw FatalError(std::string("it failed with ") + nameOf(result) + " on " + device.real.properties.deviceName);
  device.handle = *pDevice;
  device.vk.load(device.instance->getDeviceProcAddr, device.handle);
  reportLacks(device, lacks);
  if (!queues.empty()) {
    const VkDeviceQueueCreateInfo& first = recordedQueues[0];
    device.presentQueue = queueOf(device, {tagOf<VkDeviceQueueInfo2>, nullptr, first.flags, first.queueFamilyIndex, 0});
  }
  player.current = player.devices.emplace_back(std::move(made)).get();
  return result;
}

void instead::vkDestroyDevice(Player& player, VkDevice handle, const void*) {
  if (!handle) return;
  Device& device = player.device();
  player.showPostponed();
  device.screens.clear();
  device.swapchains.clear();
  if (!device.retiredFences.empty()) device.waitFor(device.retiredFences, true, "a queue to finish");
  QueueMarks::collect(device);
  device.allocations.clear();
  device.resources.clear();
  device.vk.vkDestroyDevice(handle, nullptr);
  device.alive = false;
}

void instead::vkGetDeviceQueue(Player& player, VkDevice, uint32_t queueFamilyIndex, uint32_t queueIndex,
                               VkQueue* pQueue) {
  // The program asked for a queue that it had not created, and got none.
  if (player.outputs.empty()) return;
  *pQueue = queueOf(player.device(), {tagOf<VkDeviceQueueInfo2>, nullptr, 0, queueFamilyIndex, queueIndex});
}

void instead::vkGetDeviceQueue2(Player& player, VkDevice, const VkDeviceQueueInfo2* pQueueInfo, VkQueue* pQueue) {
  if (!player.outputs.empty()) *pQueue = queueOf(player.device(), *pQueueInfo);
}

VkResult instead::vkCreateCommandPool(Player& player, VkDevice handle, const VkCommandPoolCreateInfo* pCreateInfo,
                                      const void*, VkCommandPool* pCommandPool, VkResult) {
  Device& device = player.device();
  VkCommandPoolCreateInfo info = *pCreateInfo;
  info.queueFamilyIndex = device.queueMap.family(info.queueFamilyIndex);
  const VkResult result = device.vk.vkCreateCommandPool(handle, &info, nullptr, pCommandPool);
  if (device.queueMap.translates()) device.poolFamilies[*pCommandPool] = pCreateInfo->queueFamilyIndex;
  return result;
}

}  // namespace carbon::vulkan
