// A layer to put below the recorder. It claims shader module identifiers and repeatable addresses, finishes each
// submission before it returns, greets each messenger, and prints what the driver is really asked for. It serves one
// instance and device.
#include <vulkan/vk_layer.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string_view>
#include <vector>

#include "newer-driver.h"

namespace {

VkInstance theInstance;
VkDevice theDevice;
PFN_vkGetInstanceProcAddr instanceBelow;
PFN_vkGetDeviceProcAddr deviceBelow;
PFN_vkEnumerateDeviceExtensionProperties listBelow;
PFN_vkGetPhysicalDeviceFeatures2 featuresBelow;
PFN_vkCreateDebugUtilsMessengerEXT messengerBelow;
PFN_vkGetPhysicalDeviceMemoryProperties memoryBelow;
PFN_vkGetPhysicalDeviceProperties propertiesBelow;
/** It then claims a version, an extension and a feature that no registry has. */
const bool newer = std::getenv("NEWER");

#define BELOW(name) reinterpret_cast<PFN_##name>(deviceBelow(theDevice, #name))

template <class Info>
auto* stepPast(const void* chain, VkStructureType type) {
  auto* link = (Info*)chain;
  for (; link->sType != type || link->function != VK_LAYER_LINK_INFO;) link = (Info*)link->pNext;
  auto* mine = link->u.pLayerInfo;
  link->u.pLayerInfo = mine->pNext;
  return mine;
}

VkBool32* repeatableAddressesIn(const void* chain) {
  for (auto* link = (VkBaseOutStructure*)chain; link; link = link->pNext) {
    if (link->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES) {
      return &((VkPhysicalDeviceBufferDeviceAddressFeatures*)link)->bufferDeviceAddressCaptureReplay;
    }
  }
  return nullptr;
}

VkResult vkCreateInstanceHere(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* host, VkInstance* made) {
  instanceBelow = stepPast<VkLayerInstanceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)
                      ->pfnNextGetInstanceProcAddr;
  const VkResult result = PFN_vkCreateInstance(instanceBelow(nullptr, "vkCreateInstance"))(info, host, made);
  theInstance = *made;
  listBelow = PFN_vkEnumerateDeviceExtensionProperties(instanceBelow(*made, "vkEnumerateDeviceExtensionProperties"));
  memoryBelow = PFN_vkGetPhysicalDeviceMemoryProperties(instanceBelow(*made, "vkGetPhysicalDeviceMemoryProperties"));
  messengerBelow = PFN_vkCreateDebugUtilsMessengerEXT(instanceBelow(*made, "vkCreateDebugUtilsMessengerEXT"));
  propertiesBelow = PFN_vkGetPhysicalDeviceProperties(instanceBelow(*made, "vkGetPhysicalDeviceProperties"));
  featuresBelow = PFN_vkGetPhysicalDeviceFeatures2(instanceBelow(*made, "vkGetPhysicalDeviceFeatures2"));
  return result;
}

VkResult vkCreateDeviceHere(VkPhysicalDevice physical, const VkDeviceCreateInfo* info,
                            const VkAllocationCallbacks* host, VkDevice* made) {
  deviceBelow = stepPast<VkLayerDeviceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)
                    ->pfnNextGetDeviceProcAddr;
  if (VkBool32* wanted = repeatableAddressesIn(info->pNext); wanted && *wanted) {
    std::puts("repeatable addresses");
    *wanted = false;
  }
  const VkResult result = PFN_vkCreateDevice(instanceBelow(theInstance, "vkCreateDevice"))(physical, info, host, made);
  theDevice = *made;
  return result;
}

VkResult vkEnumerateDeviceExtensionPropertiesHere(VkPhysicalDevice physical, const char* layer, uint32_t* count,
                                                  VkExtensionProperties* list) {
  const VkResult result = listBelow(physical, layer, count, list);
  if (list) list[*count] = {VK_EXT_SHADER_MODULE_IDENTIFIER_EXTENSION_NAME, 1};
  if (list && newer) std::strcpy(list[*count].extensionName, kNewerExtension);
  ++*count;
  return result;
}

void vkGetPhysicalDeviceFeatures2Here(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2* features) {
  featuresBelow(physical, features);
  if (VkBool32* offered = repeatableAddressesIn(features)) *offered = true;
  for (auto* link = (NewerFeatures*)features; newer && link; link = (NewerFeatures*)link->pNext) {
    if (link->sType == NewerFeatures().sType) link->feature = true;
  }
}

void vkGetPhysicalDevicePropertiesHere(VkPhysicalDevice physical, VkPhysicalDeviceProperties* properties) {
  propertiesBelow(physical, properties);
  properties->apiVersion = VK_MAKE_API_VERSION(0, 1, 9, 0);
}

uint64_t vkGetBufferOpaqueCaptureAddressHere(VkDevice, const VkBufferDeviceAddressInfo*) { return 0xb0ffe7; }
uint64_t vkGetDeviceMemoryOpaqueCaptureAddressHere(VkDevice, const VkDeviceMemoryOpaqueCaptureAddressInfo*) {
  return 0x3e307;
}

VkResult vkQueueSubmitHere(VkQueue queue, uint32_t count, const VkSubmitInfo* batches, VkFence fence) {
  const VkResult result = BELOW(vkQueueSubmit)(queue, count, batches, fence);
  return result ? result : BELOW(vkQueueWaitIdle)(queue);
}

VkResult vkCreateSwapchainKHRHere(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                  const VkAllocationCallbacks* host, VkSwapchainKHR* made) {
  std::printf("present mode %d\n", info->presentMode);
  return BELOW(vkCreateSwapchainKHR)(device, info, host, made);
}

VkResult vkCreateDebugUtilsMessengerEXTHere(VkInstance instance, const VkDebugUtilsMessengerCreateInfoEXT* info,
                                            const VkAllocationCallbacks* host, VkDebugUtilsMessengerEXT* made) {
  const VkDebugUtilsMessengerCallbackDataEXT message{.pMessage = "from the driver"};
  for (const uint32_t severity : {0x1, 0x10, 0x100, 0x1000}) {
    if (info->messageSeverity & severity)
      info->pfnUserCallback(VkDebugUtilsMessageSeverityFlagBitsEXT(severity), info->messageType, &message,
                            info->pUserData);
  }
  return messengerBelow(instance, info, host, made);
}

/** The last mapping, as the host sees it when NOT_COHERENT is set: only a flush or an invalidation moves its bytes. */
struct {
  const bool on = std::getenv("NOT_COHERENT");
  std::vector<char> bytes;
  char* real;
} cache;

void vkGetPhysicalDeviceMemoryPropertiesHere(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties* properties) {
  memoryBelow(physical, properties);
  properties->memoryTypes[0].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
}

VkResult vkAllocateMemoryHere(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* host,
                              VkDeviceMemory* made) {
  cache.bytes.assign(info->allocationSize, 'x');
  return BELOW(vkAllocateMemory)(device, info, host, made);
}

VkResult vkMapMemoryHere(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize, VkMemoryMapFlags,
                         void** pointer) {
  *pointer = &cache.bytes[offset];
  return BELOW(vkMapMemory)(device, memory, 0, VK_WHOLE_SIZE, 0, reinterpret_cast<void**>(&cache.real));
}

VkResult copyRange(const VkMappedMemoryRange& range, const char* from, char* to) {
  std::copy_n(from + range.offset, std::min(range.size, cache.bytes.size() - range.offset), to + range.offset);
  return VK_SUCCESS;
}

VkResult vkFlushMappedMemoryRangesHere(VkDevice, uint32_t, const VkMappedMemoryRange* one) {
  return copyRange(*one, cache.bytes.data(), cache.real);
}
VkResult vkInvalidateMappedMemoryRangesHere(VkDevice, uint32_t, const VkMappedMemoryRange* one) {
  return copyRange(*one, cache.real, cache.bytes.data());
}

}  // namespace

#define OFFER(command) \
  if (name == std::string_view(#command)) return PFN_vkVoidFunction(command##Here)

extern "C" PFN_vkVoidFunction findInDevice(VkDevice device, const char* name) {
  OFFER(vkGetBufferOpaqueCaptureAddress);
  OFFER(vkGetDeviceMemoryOpaqueCaptureAddress);
  OFFER(vkQueueSubmit);
  if (cache.on) {
    OFFER(vkAllocateMemory);
    OFFER(vkMapMemory);
    OFFER(vkFlushMappedMemoryRanges);
    OFFER(vkInvalidateMappedMemoryRanges);
  }
  OFFER(vkCreateSwapchainKHR);
  return name == std::string_view("vkGetDeviceProcAddr") ? PFN_vkVoidFunction(findInDevice) : deviceBelow(device, name);
}

extern "C" PFN_vkVoidFunction findInInstance(VkInstance instance, const char* name) {
  OFFER(vkCreateInstance);
  OFFER(vkCreateDevice);
  OFFER(vkCreateDebugUtilsMessengerEXT);
  if (cache.on) OFFER(vkGetPhysicalDeviceMemoryProperties);
  if (newer) OFFER(vkGetPhysicalDeviceProperties);
  OFFER(vkEnumerateDeviceExtensionProperties);
  OFFER(vkGetPhysicalDeviceFeatures2);
  return instance ? instanceBelow(instance, name) : nullptr;
}
