// A layer that makes lavapipe look like a discrete GPU: other memory types, sizes, alignments and queue families.
// Under the validation layer, it shows whether a replay respects them. It serves one instance and one device.
#include <vulkan/vk_layer.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <string_view>
#include <vector>

#include "../layer-link.h"

namespace {

constexpr VkDeviceSize kBufferAlignment = 4096, kImageAlignment = 65536, kAtom = 256;
enum MemoryType : uint32_t { kDeviceOnly, kNotCoherent, kCoherent };
constexpr VkQueueFlags kFamilies[] = {VK_QUEUE_TRANSFER_BIT,
                                      VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT};
constexpr uint32_t kGraphicsFamily = 1;

VkInstance theInstance;
PFN_vkGetInstanceProcAddr nextOfInstance;
PFN_vkGetDeviceProcAddr nextOfDevice;
/** Looked up while the instance is made: later, the loader would answer with the top of the chain. */
std::map<std::string_view, PFN_vkVoidFunction> below;

#define BELOW(name) reinterpret_cast<PFN_##name>(below.at(#name))
#define ON_DEVICE(name) reinterpret_cast<PFN_##name>(nextOfDevice(device, #name))

/** Memory that is not coherent reaches the driver's only when it is flushed. */
struct Cache {
  std::vector<uint8_t> bytes;
  uint8_t* real;
};
std::map<VkDeviceMemory, Cache> caches;
std::map<VkImage, VkImageTiling> tilings;

void disguise(VkPhysicalDeviceProperties& properties) {
  strcpy(properties.deviceName, "Other device");
  properties.deviceID++;
  properties.limits.bufferImageGranularity = kBufferAlignment;
  properties.limits.nonCoherentAtomSize = kAtom;
}

void getProperties(VkPhysicalDevice physical, VkPhysicalDeviceProperties* properties) {
  BELOW(vkGetPhysicalDeviceProperties)(physical, properties);
  disguise(*properties);
}

void getProperties2(VkPhysicalDevice physical, VkPhysicalDeviceProperties2* properties) {
  BELOW(vkGetPhysicalDeviceProperties2)(physical, properties);
  disguise(properties->properties);
}

void getMemoryProperties(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties* memory) {
  BELOW(vkGetPhysicalDeviceMemoryProperties)(physical, memory);
  memory->memoryTypeCount = 3;
  memory->memoryTypes[kDeviceOnly] = {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0};
  memory->memoryTypes[kNotCoherent] = {VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT, 0};
  memory->memoryTypes[kCoherent] = {VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, 0};
}

void getQueueFamilies(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties* families) {
  *count = families ? std::min<uint32_t>(*count, std::size(kFamilies)) : std::size(kFamilies);
  for (uint32_t at = 0; families && at < *count; at++) families[at] = {kFamilies[at], 1, 64, {1, 1, 1}};
}

VkResult getSurfaceSupport(VkPhysicalDevice, uint32_t family, VkSurfaceKHR, VkBool32* supported) {
  *supported = family == kGraphicsFamily;
  return VK_SUCCESS;
}

VkResult createInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                        VkInstance* instance) {
  auto*& link =
      linkIn<VkLayerInstanceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)->u.pLayerInfo;
  nextOfInstance = link->pfnNextGetInstanceProcAddr;
  link = link->pNext;
  const VkResult result =
      reinterpret_cast<PFN_vkCreateInstance>(nextOfInstance(nullptr, "vkCreateInstance"))(info, allocator, instance);
  if (result < 0) return result;
  theInstance = *instance;
  for (const char* name : {"vkGetPhysicalDeviceProperties", "vkGetPhysicalDeviceProperties2",
                           "vkGetPhysicalDeviceMemoryProperties", "vkCreateDevice"}) {
    below[name] = nextOfInstance(theInstance, name);
  }
  return result;
}

VkResult createDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info, const VkAllocationCallbacks* allocator,
                      VkDevice* device) {
  auto*& link = linkIn<VkLayerDeviceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)->u.pLayerInfo;
  nextOfDevice = link->pfnNextGetDeviceProcAddr;
  link = link->pNext;
  VkDeviceQueueCreateInfo queue = *info->pQueueCreateInfos;
  queue.queueFamilyIndex = 0;
  VkDeviceCreateInfo real = *info;
  real.queueCreateInfoCount = 1;
  real.pQueueCreateInfos = &queue;
  return BELOW(vkCreateDevice)(physical, &real, allocator, device);
}

void getQueue(VkDevice device, uint32_t, uint32_t, VkQueue* queue) { ON_DEVICE(vkGetDeviceQueue)(device, 0, 0, queue); }

VkResult createCommandPool(VkDevice device, const VkCommandPoolCreateInfo* info, const VkAllocationCallbacks* allocator,
                           VkCommandPool* pool) {
  VkCommandPoolCreateInfo real = *info;
  real.queueFamilyIndex = 0;
  return ON_DEVICE(vkCreateCommandPool)(device, &real, allocator, pool);
}

VkResult createImage(VkDevice device, const VkImageCreateInfo* info, const VkAllocationCallbacks* allocator,
                     VkImage* image) {
  const VkResult result = ON_DEVICE(vkCreateImage)(device, info, allocator, image);
  if (result >= 0) tilings[*image] = info->tiling;
  return result;
}

VkMemoryRequirements padded(VkDeviceSize size, VkDeviceSize alignment, uint32_t types) {
  return {(size + alignment - 1) / alignment * alignment, alignment, types};
}

void getBufferNeeds(VkDevice device, VkBuffer buffer, VkMemoryRequirements* needs) {
  ON_DEVICE(vkGetBufferMemoryRequirements)(device, buffer, needs);
  *needs = padded(needs->size, kBufferAlignment, 0b111);
}

void getImageNeeds(VkDevice device, VkImage image, VkMemoryRequirements* needs) {
  ON_DEVICE(vkGetImageMemoryRequirements)(device, image, needs);
  *needs = padded(needs->size, kImageAlignment, tilings[image] == VK_IMAGE_TILING_LINEAR ? 0b111 : 1 << kDeviceOnly);
}

VkResult allocate(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* allocator,
                  VkDeviceMemory* memory) {
  VkMemoryAllocateInfo real = *info;
  real.memoryTypeIndex = 0;
  const VkResult result = ON_DEVICE(vkAllocateMemory)(device, &real, allocator, memory);
  if (result < 0) return result;
  caches.erase(*memory);
  if (info->memoryTypeIndex != kNotCoherent) return result;
  Cache& cache = caches[*memory] = {std::vector<uint8_t>(info->allocationSize, 0xcd)};
  return ON_DEVICE(vkMapMemory)(device, *memory, 0, VK_WHOLE_SIZE, 0, reinterpret_cast<void**>(&cache.real));
}

VkResult map(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size, VkMemoryMapFlags flags,
             void** start) {
  if (!caches.contains(memory)) return ON_DEVICE(vkMapMemory)(device, memory, offset, size, flags, start);
  *start = &caches[memory].bytes[offset];
  return VK_SUCCESS;
}

template <bool kFlushes>
VkResult synchronise(VkDevice, uint32_t count, const VkMappedMemoryRange* ranges) {
  for (const VkMappedMemoryRange* range = ranges; range < ranges + count; range++) {
    if (!caches.contains(range->memory)) continue;
    Cache& cache = caches[range->memory];
    uint8_t *host = &cache.bytes[range->offset], *real = cache.real + range->offset;
    memcpy(kFlushes ? real : host, kFlushes ? host : real, std::min(range->size, cache.bytes.size() - range->offset));
  }
  return VK_SUCCESS;
}

PFN_vkVoidFunction ofInstance(VkInstance, const char* name);
PFN_vkVoidFunction ofDevice(VkDevice device, const char* name);

PFN_vkVoidFunction own(std::string_view name) {
#define ENTRY(command, function) {#command, reinterpret_cast<PFN_vkVoidFunction>(PFN_##command{function})}
  static const std::map<std::string_view, PFN_vkVoidFunction> entries = {
      ENTRY(vkGetInstanceProcAddr, ofInstance),
      ENTRY(vkGetDeviceProcAddr, ofDevice),
      ENTRY(vkCreateInstance, createInstance),
      ENTRY(vkCreateDevice, createDevice),
      ENTRY(vkGetPhysicalDeviceProperties, getProperties),
      ENTRY(vkGetPhysicalDeviceProperties2, getProperties2),
      ENTRY(vkGetPhysicalDeviceMemoryProperties, getMemoryProperties),
      ENTRY(vkGetPhysicalDeviceQueueFamilyProperties, getQueueFamilies),
      ENTRY(vkGetPhysicalDeviceSurfaceSupportKHR, getSurfaceSupport),
      ENTRY(vkGetDeviceQueue, getQueue),
      ENTRY(vkCreateCommandPool, createCommandPool),
      ENTRY(vkCreateImage, createImage),
      ENTRY(vkGetBufferMemoryRequirements, getBufferNeeds),
      ENTRY(vkGetImageMemoryRequirements, getImageNeeds),
      ENTRY(vkAllocateMemory, allocate),
      ENTRY(vkMapMemory, map),
      ENTRY(vkFlushMappedMemoryRanges, synchronise<true>),
      ENTRY(vkInvalidateMappedMemoryRanges, synchronise<false>),
  };
  const auto found = entries.find(name);
  return found == entries.end() ? nullptr : found->second;
}

PFN_vkVoidFunction ofInstance(VkInstance instance, const char* name) {
  return own(name) ? own(name) : nextOfInstance ? nextOfInstance(instance, name) : nullptr;
}

PFN_vkVoidFunction ofDevice(VkDevice device, const char* name) {
  return own(name) ? own(name) : nextOfDevice(device, name);
}

}  // namespace

extern "C" VkResult vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface* layer) {
  layer->pfnGetInstanceProcAddr = ofInstance;
  layer->pfnGetDeviceProcAddr = ofDevice;
  layer->pfnGetPhysicalDeviceProcAddr = nullptr;
  return VK_SUCCESS;
}
