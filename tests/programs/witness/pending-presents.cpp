// A Vulkan layer that waits for presented frames to be shown before a swapchain or the process ends. Mesa 25 presents
// on a thread, and would drop the frames that are still in its queue.
#include "pending-presents.h"

#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <map>
#include <mutex>
#include <string_view>

#include "../layer-link.h"

namespace {

std::atomic<int> pending;
std::atomic<pid_t> presenter;

/** A surface that is not an X window never shows its frames, so the wait gives up. */
void waitUntilShown() {
  constexpr int kMilliseconds = 5000;
  if (presenter != getpid()) return;
  for (int waited = 0; pending > 0 && waited < kMilliseconds; waited++) usleep(1000);
  pending = 0;
}

/** What lies below this layer, for one instance or one device. */
struct Next {
  PFN_vkGetInstanceProcAddr ofInstance;
  PFN_vkCreateDevice createDevice;
  PFN_vkGetDeviceProcAddr ofDevice;
  PFN_vkQueuePresentKHR present;
  PFN_vkDestroySwapchainKHR destroySwapchain;
};

/** A handle's first word points to the loader's dispatch table, which its children share. */
Next& nextOf(const void* handle) {
  // Never destroyed, as programs destroy their devices while they exit.
  static auto& all = *new std::map<void*, Next>;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  return all[*static_cast<void* const*>(handle)];
}

VkResult createInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                        VkInstance* instance) {
  auto*& link =
      linkIn<VkLayerInstanceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)->u.pLayerInfo;
  const auto lookUp = link->pfnNextGetInstanceProcAddr;
  link = link->pNext;
  const VkResult result =
      reinterpret_cast<PFN_vkCreateInstance>(lookUp(nullptr, "vkCreateInstance"))(info, allocator, instance);
  if (result < 0) return result;
  nextOf(*instance) = {.ofInstance = lookUp,
                       .createDevice = reinterpret_cast<PFN_vkCreateDevice>(lookUp(*instance, "vkCreateDevice"))};
  return result;
}

VkResult createDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info, const VkAllocationCallbacks* allocator,
                      VkDevice* device) {
  auto*& link = linkIn<VkLayerDeviceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)->u.pLayerInfo;
  const auto lookUp = link->pfnNextGetDeviceProcAddr;
  link = link->pNext;
  const VkResult result = nextOf(physical).createDevice(physical, info, allocator, device);
  if (result < 0) return result;
  nextOf(*device) = {
      .ofDevice = lookUp,
      .present = reinterpret_cast<PFN_vkQueuePresentKHR>(lookUp(*device, "vkQueuePresentKHR")),
      .destroySwapchain = reinterpret_cast<PFN_vkDestroySwapchainKHR>(lookUp(*device, "vkDestroySwapchainKHR"))};
  return result;
}

VkResult present(VkQueue queue, const VkPresentInfoKHR* info) {
  if (presenter.exchange(getpid()) == 0) std::atexit(waitUntilShown);
  const int frames = static_cast<int>(info->swapchainCount);
  pending += frames;
  const VkResult result = nextOf(queue).present(queue, info);
  if (result < 0) pending -= frames;
  return result;
}

void destroySwapchain(VkDevice device, VkSwapchainKHR swapchain, const VkAllocationCallbacks* allocator) {
  waitUntilShown();
  nextOf(device).destroySwapchain(device, swapchain, allocator);
}

template <class Function>
PFN_vkVoidFunction entry(Function function) {
  return reinterpret_cast<PFN_vkVoidFunction>(function);
}

PFN_vkVoidFunction ofDevice(VkDevice device, const char* name) {
  const std::string_view wanted = name;
  if (wanted == "vkGetDeviceProcAddr") return entry(ofDevice);
  const Next& next = nextOf(device);
  if (wanted == "vkQueuePresentKHR" && next.present) return entry(present);
  if (wanted == "vkDestroySwapchainKHR" && next.destroySwapchain) return entry(destroySwapchain);
  return next.ofDevice(device, name);
}

PFN_vkVoidFunction ofInstance(VkInstance instance, const char* name) {
  const std::string_view wanted = name;
  if (wanted == "vkGetInstanceProcAddr") return entry(ofInstance);
  if (wanted == "vkCreateInstance") return entry(createInstance);
  if (wanted == "vkCreateDevice") return entry(createDevice);
  return instance ? nextOf(instance).ofInstance(instance, name) : nullptr;
}

}  // namespace

void frameShown() {
  if (presenter) pending--;
}

// The recorder ends a program this way after its last frame.
extern "C" void _exit(int status) {
  waitUntilShown();
  for (;;) syscall(SYS_exit_group, status);
}

extern "C" VkResult witnessNegotiate(VkNegotiateLayerInterface* layer) {
  layer->pfnGetInstanceProcAddr = ofInstance;
  layer->pfnGetDeviceProcAddr = ofDevice;
  layer->pfnGetPhysicalDeviceProcAddr = nullptr;
  return VK_SUCCESS;
}
