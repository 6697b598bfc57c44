#include <span>

#include "recorder/vulkan/memory-tracker.h"
#include "recorder/vulkan/record.h"
#include "vulkan/hooks.h"
#include "vulkan/signatures.h"

namespace carbon::vulkan {
namespace {

/** As the program sees it, since that is what its calls rely on. */
void describe(Instance& owner, VkPhysicalDevice physical) {
  VkPhysicalDeviceProperties properties;
  VkPhysicalDeviceMemoryProperties memory;
  instead::vkGetPhysicalDeviceProperties(owner, physical, &properties);
  owner.vk.vkGetPhysicalDeviceMemoryProperties(physical, &memory);
  uint32_t count = 0;
  owner.vk.vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, nullptr);
  std::vector<VkQueueFamilyProperties> families(count);
  owner.vk.vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, families.data());
  record::carbonDescribeDevice(owner, owner.handle, physical, &properties, &memory, count, families.data());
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

}  // namespace

VkResult whole::vkCreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* given, const void* allocator,
                               VkDevice* made) {
  const ApiScope scope;
  Instance& instance = Instance::of(physical);
  const DeviceLayer* next = takeNextLayer<DeviceLayer>(given->pNext);
  if (!next) return VK_ERROR_INITIALIZATION_FAILED;
  auto created = std::make_unique<Device>(instance, physical);
  Device& device = *created;
  device.recorded = instance.recorded;
  device.findNext = next->findInDevice;
  if (const auto* adopt = findGift<AdoptObject>(given->pNext, LoaderGift::adoptObject)) device.adopt = *adopt;
  const auto* blending = findLink<VkPhysicalDeviceBlendOperationAdvancedFeaturesEXT>(given->pNext);
  device.hasCoherentAdvancedBlending = blending && blending->advancedBlendCoherentOperations;

  Editable pinning(*given);
  if (device.recorded) {
    describe(instance, physical);
    device.pinsAddresses = pinAddresses<VkPhysicalDeviceVulkan12Features>(device, pinning) ||
                           pinAddresses<VkPhysicalDeviceBufferDeviceAddressFeatures>(device, pinning);
    Record(instance, signature::vkCreateDevice).enter();
  }
  const auto create = reinterpret_cast<PFN_vkCreateDevice>(next->findInInstance(instance.handle, "vkCreateDevice"));
  const VkResult result = create(physical, device.pinsAddresses ? pinning.get() : given, allocator, made);
  if (result == VK_SUCCESS) {
    device.handle = *made;
    device.vk.load(device.findNext, *made);
    device.memory = std::make_unique<MemoryTracker>(device);
    Owner::enrol(*made, std::move(created));
  }
  if (instance.recorded) record::vkCreateDevice(instance, physical, given, allocator, made, result);
  return result;
}

void after::vkDestroyDevice(Device& owner, VkDevice, const void*) { owner.retire(); }

}  // namespace carbon::vulkan
