// A driver that passes its calls to the lavapipe which WRAPPED_DRIVER names, and takes the liberties of a discrete GPU.
// It has graphics, compute and transfer queues, memory that cannot be mapped and memory that is not coherent. A
// transition from UNDEFINED destroys an image's contents. Being a driver, it lies below the recorder and every layer.
#include <dlfcn.h>
#include <vulkan/vk_icd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <string_view>
#include <vector>

namespace {

constexpr VkQueueFlags kFamilies[] = {
    VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT,
    VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, VK_QUEUE_TRANSFER_BIT};
constexpr VkMemoryPropertyFlags kMemoryTypes[] = {
    VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
    VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT};
constexpr uint32_t kCoherent = 1, kCached = 2, kEveryType = 0b111;

// All of a device's queues feed lavapipe's one, so no submission may wait for a later one.
struct Queue {
  VK_LOADER_DATA loader;
  VkQueue real;
};

// What the host sees of memory that is not coherent.
struct CachedMemory {
  std::vector<char> host;
  char* device;
};

std::mutex tables, submitting;
std::map<std::pair<VkDevice, uint32_t>, Queue> queues;
std::map<VkDeviceMemory, CachedMemory> cached;
// Those that a clear can overwrite.
std::map<VkImage, bool> clearable;

template <class Function>
Function* symbol(const char* name) {
  static void* library = dlopen(std::getenv("WRAPPED_DRIVER"), RTLD_NOW | RTLD_NODELETE);
  return reinterpret_cast<Function*>(dlsym(library, name));
}

// Lavapipe's entry points are the same for every instance and device.
template <auto kWrapper>
decltype(kWrapper) wrapped;

void getFamilies(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties* families) {
  *count = families ? std::min<uint32_t>(*count, std::size(kFamilies)) : std::size(kFamilies);
  for (uint32_t at = 0; families && at < *count; at++) families[at] = {kFamilies[at], 1, 64, {1, 1, 1}};
}

void getFamilies2(VkPhysicalDevice physical, uint32_t* count, VkQueueFamilyProperties2* families) {
  VkQueueFamilyProperties plain[std::size(kFamilies)];
  getFamilies(physical, count, families ? plain : nullptr);
  for (uint32_t at = 0; families && at < *count; at++) families[at].queueFamilyProperties = plain[at];
}

void addTypes(VkPhysicalDeviceMemoryProperties& memory) {
  memory.memoryTypeCount = 0;
  for (const VkMemoryPropertyFlags flags : kMemoryTypes) memory.memoryTypes[memory.memoryTypeCount++] = {flags, 0};
}

void getMemory(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties* memory) {
  wrapped<getMemory>(physical, memory);
  addTypes(*memory);
}

void getMemory2(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties2* memory) {
  wrapped<getMemory2>(physical, memory);
  addTypes(memory->memoryProperties);
}

template <class Subject>
void getRequirements(VkDevice device, Subject subject, VkMemoryRequirements* requirements) {
  wrapped<getRequirements<Subject>>(device, subject, requirements);
  requirements->memoryTypeBits = kEveryType;
}

template <class Info>
void getRequirements2(VkDevice device, const Info* info, VkMemoryRequirements2* requirements) {
  wrapped<getRequirements2<Info>>(device, info, requirements);
  requirements->memoryRequirements.memoryTypeBits = kEveryType;
}

VkResult getHostTypes(VkDevice, VkExternalMemoryHandleTypeFlagBits, const void*,
                      VkMemoryHostPointerPropertiesEXT* properties) {
  properties->memoryTypeBits = 1 << kCoherent;
  return VK_SUCCESS;
}

VkResult createDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info, const VkAllocationCallbacks* host,
                      VkDevice* device) {
  VkDeviceCreateInfo single = *info;
  VkDeviceQueueCreateInfo queue = info->pQueueCreateInfos[0];
  queue.queueFamilyIndex = 0;
  single.queueCreateInfoCount = 1;
  single.pQueueCreateInfos = &queue;
  return wrapped<createDevice>(physical, &single, host, device);
}

void getQueue(VkDevice device, uint32_t family, uint32_t, VkQueue* handle) {
  const std::lock_guard lock(tables);
  Queue& queue = queues.try_emplace({device, family}, Queue{{ICD_LOADER_MAGIC}}).first->second;
  wrapped<getQueue>(device, 0, 0, &queue.real);
  *handle = reinterpret_cast<VkQueue>(&queue);
}

void getQueue2(VkDevice device, const VkDeviceQueueInfo2* info, VkQueue* handle) {
  getQueue(device, info->queueFamilyIndex, 0, handle);
}

template <class... Rest>
VkResult onQueue(VkQueue queue, Rest... rest) {
  const std::lock_guard lock(submitting);
  return wrapped<onQueue<Rest...>>(reinterpret_cast<Queue*>(queue)->real, rest...);
}

VkResult createPool(VkDevice device, const VkCommandPoolCreateInfo* info, const VkAllocationCallbacks* host,
                    VkCommandPool* pool) {
  VkCommandPoolCreateInfo first = *info;
  first.queueFamilyIndex = 0;
  return wrapped<createPool>(device, &first, host, pool);
}

VkResult map(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size, VkMemoryMapFlags flags,
             void** start) {
  const std::lock_guard lock(tables);
  const auto found = cached.find(memory);
  if (found == cached.end()) return wrapped<map>(device, memory, offset, size, flags, start);
  *start = found->second.host.data() + offset;
  return wrapped<map>(device, memory, 0, VK_WHOLE_SIZE, 0, reinterpret_cast<void**>(&found->second.device));
}

VkResult allocate(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* host,
                  VkDeviceMemory* memory) {
  VkMemoryAllocateInfo only = *info;
  only.memoryTypeIndex = 0;
  const VkResult result = wrapped<allocate>(device, &only, host, memory);
  const std::lock_guard lock(tables);
  if (result == VK_SUCCESS) cached.erase(*memory);
  if (result == VK_SUCCESS && info->memoryTypeIndex == kCached) cached[*memory].host.resize(info->allocationSize, 'c');
  return result;
}

template <bool kToDevice>
VkResult moveBytes(VkDevice, uint32_t count, const VkMappedMemoryRange* ranges) {
  const std::lock_guard lock(tables);
  for (uint32_t at = 0; at < count; at++) {
    const auto found = cached.find(ranges[at].memory);
    if (found == cached.end()) continue;
    auto& [host, device] = found->second;
    const size_t offset = ranges[at].offset, size = std::min(ranges[at].size, host.size() - offset);
    std::memcpy((kToDevice ? device : host.data()) + offset, (kToDevice ? host.data() : device) + offset, size);
  }
  return VK_SUCCESS;
}

VkResult createImage(VkDevice device, const VkImageCreateInfo* info, const VkAllocationCallbacks* host,
                     VkImage* image) {
  const VkResult result = wrapped<createImage>(device, info, host, image);
  const std::lock_guard lock(tables);
  const bool sparse = info->flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT;
  if (result == VK_SUCCESS) clearable[*image] = info->format < VK_FORMAT_BC1_RGB_UNORM_BLOCK && !sparse;
  return result;
}

void destroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks* host) {
  const std::lock_guard lock(tables);
  clearable.erase(image);
  wrapped<destroyImage>(device, image, host);
}

PFN_vkCmdClearColorImage clearColor;
PFN_vkCmdClearDepthStencilImage clearDepthStencil;

template <class Barrier>
void destroyDiscarded(VkCommandBuffer commands, uint32_t count, const Barrier* barriers) {
  const VkClearColorValue color{.float32 = {0.7f, 0.1f, 0.9f, 0.3f}};
  const VkClearDepthStencilValue depth{0.77f, 77};
  const std::lock_guard lock(tables);
  for (const Barrier* barrier = barriers; barrier < barriers + count; barrier++) {
    if (barrier->oldLayout != VK_IMAGE_LAYOUT_UNDEFINED || !clearable[barrier->image]) continue;
    if (barrier->subresourceRange.aspectMask == VK_IMAGE_ASPECT_COLOR_BIT) {
      clearColor(commands, barrier->image, VK_IMAGE_LAYOUT_GENERAL, &color, 1, &barrier->subresourceRange);
    } else {
      clearDepthStencil(commands, barrier->image, VK_IMAGE_LAYOUT_GENERAL, &depth, 1, &barrier->subresourceRange);
    }
  }
}

void barrier(VkCommandBuffer commands, VkPipelineStageFlags from, VkPipelineStageFlags to, VkDependencyFlags flags,
             uint32_t globalCount, const VkMemoryBarrier* globals, uint32_t bufferCount,
             const VkBufferMemoryBarrier* buffers, uint32_t imageCount, const VkImageMemoryBarrier* images) {
  wrapped<barrier>(commands, from, to, flags, globalCount, globals, bufferCount, buffers, imageCount, images);
  if (!imageCount) return;
  destroyDiscarded(commands, imageCount, images);
  wrapped<barrier>(commands, from, to, flags, globalCount, globals, 0, nullptr, 0, nullptr);
}

void barrier2(VkCommandBuffer commands, const VkDependencyInfo* info) {
  wrapped<barrier2>(commands, info);
  if (!info->imageMemoryBarrierCount) return;
  destroyDiscarded(commands, info->imageMemoryBarrierCount, info->pImageMemoryBarriers);
  wrapped<barrier2>(commands, info);
}

PFN_vkVoidFunction wrap(std::string_view name, PFN_vkVoidFunction real);

PFN_vkVoidFunction findInDevice(VkDevice device, const char* name) {
  clearColor = PFN_vkCmdClearColorImage(wrapped<findInDevice>(device, "vkCmdClearColorImage"));
  clearDepthStencil = PFN_vkCmdClearDepthStencilImage(wrapped<findInDevice>(device, "vkCmdClearDepthStencilImage"));
  return wrap(name, wrapped<findInDevice>(device, name));
}

template <auto kWrapper>
PFN_vkVoidFunction install(PFN_vkVoidFunction real) {
  if (!wrapped<kWrapper>) wrapped<kWrapper> = reinterpret_cast<decltype(kWrapper)>(real);
  return reinterpret_cast<PFN_vkVoidFunction>(kWrapper);
}

PFN_vkVoidFunction wrap(std::string_view name, PFN_vkVoidFunction real) {
  static const std::map<std::string_view, PFN_vkVoidFunction (*)(PFN_vkVoidFunction)> wrappers = {
      {"vkGetDeviceProcAddr", install<findInDevice>},
      {"vkGetPhysicalDeviceQueueFamilyProperties", install<getFamilies>},
      {"vkGetPhysicalDeviceQueueFamilyProperties2", install<getFamilies2>},
      {"vkGetPhysicalDeviceMemoryProperties", install<getMemory>},
      {"vkGetPhysicalDeviceMemoryProperties2", install<getMemory2>},
      {"vkGetBufferMemoryRequirements", install<getRequirements<VkBuffer>>},
      {"vkGetImageMemoryRequirements", install<getRequirements<VkImage>>},
      {"vkGetBufferMemoryRequirements2", install<getRequirements2<VkBufferMemoryRequirementsInfo2>>},
      {"vkGetImageMemoryRequirements2", install<getRequirements2<VkImageMemoryRequirementsInfo2>>},
      {"vkGetDeviceBufferMemoryRequirements", install<getRequirements2<VkDeviceBufferMemoryRequirements>>},
      {"vkGetDeviceImageMemoryRequirements", install<getRequirements2<VkDeviceImageMemoryRequirements>>},
      {"vkGetMemoryHostPointerPropertiesEXT", install<getHostTypes>},
      {"vkCreateDevice", install<createDevice>},
      {"vkGetDeviceQueue", install<getQueue>},
      {"vkGetDeviceQueue2", install<getQueue2>},
      {"vkQueueSubmit", install<onQueue<uint32_t, const VkSubmitInfo*, VkFence>>},
      {"vkQueueSubmit2", install<onQueue<uint32_t, const VkSubmitInfo2*, VkFence>>},
      {"vkQueueBindSparse", install<onQueue<uint32_t, const VkBindSparseInfo*, VkFence>>},
      {"vkQueuePresent", install<onQueue<const VkPresentInfoKHR*>>},
      {"vkQueueWaitIdle", install<onQueue<>>},
      {"vkCreateCommandPool", install<createPool>},
      {"vkAllocateMemory", install<allocate>},
      {"vkMapMemory", install<map>},
      {"vkFlushMappedMemoryRanges", install<moveBytes<true>>},
      {"vkInvalidateMappedMemoryRanges", install<moveBytes<false>>},
      {"vkCreateImage", install<createImage>},
      {"vkDestroyImage", install<destroyImage>},
      {"vkCmdPipelineBarrier", install<barrier>},
      {"vkCmdPipelineBarrier2", install<barrier2>},
  };
  const auto found = wrappers.find(name.ends_with("KHR") ? name.substr(0, name.size() - 3) : name);
  return real && found != wrappers.end() ? found->second(real) : real;
}

}  // namespace

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
  return symbol<VkResult(uint32_t*)>(__func__)(version);
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char* name) {
  return wrap(name, symbol<PFN_vkVoidFunction(VkInstance, const char*)>(__func__)(instance, name));
}

PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char* name) {
  return wrap(name, symbol<PFN_vkVoidFunction(VkInstance, const char*)>(__func__)(instance, name));
}
