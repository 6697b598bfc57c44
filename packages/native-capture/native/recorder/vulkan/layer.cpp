// How the loader finds the layer's entry points.
#include "recorder/interception/symbols.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

template <class Function>
PFN_vkVoidFunction erased(Function function) {
  return reinterpret_cast<PFN_vkVoidFunction>(function);
}

void destroyUnrecordedInstance(VkInstance instance, const void* allocator) {
  Instance& owner = Instance::of(instance);
  owner.vk.vkDestroyInstance(instance, allocator);
  owner.retire();
}

void destroyUnrecordedDevice(VkDevice device, const void* allocator) {
  Device& owner = Device::of(device);
  owner.vk.vkDestroyDevice(device, allocator);
  owner.retire();
}

/** Only what exists below is offered, so that the program finds just what it would find alone. */
PFN_vkVoidFunction intercept(const Owner& owner, std::string_view name, PFN_vkVoidFunction below) {
  if (!below) return nullptr;
  if (owner.recorded) {
    const PFN_vkVoidFunction ours = findEntryPoint(name);
    return ours ? ours : below;
  }
  if (name == "vkDestroyInstance") return erased(destroyUnrecordedInstance);
  return name == "vkDestroyDevice" ? erased(destroyUnrecordedDevice) : below;
}

PFN_vkVoidFunction findInDevice(VkDevice device, const char* name) {
  if (std::string_view(name) == "vkGetDeviceProcAddr") return erased(findInDevice);
  const Device& owner = Device::of(device);
  return intercept(owner, name, owner.findNext(device, name));
}

PFN_vkVoidFunction findInPhysicalDevice(VkInstance instance, const char* name) {
  const Instance* owner = Instance::tryOf(instance);
  if (!owner || !owner->next.findInPhysicalDevice) return nullptr;
  return intercept(*owner, name, owner->next.findInPhysicalDevice(instance, name));
}

PFN_vkVoidFunction findInInstance(VkInstance instance, const char* text) {
  const std::string_view name = text;
  if (name == "vkGetInstanceProcAddr") return erased(findInInstance);
  if (name == "vkGetDeviceProcAddr") return erased(findInDevice);
  if (name == "vk_layerGetPhysicalDeviceProcAddr") return erased(findInPhysicalDevice);
  if (name == "vkCreateInstance" || name == "vkCreateDevice") return findEntryPoint(name);
  const Instance* owner = Instance::tryOf(instance);
  return owner ? intercept(*owner, name, owner->next.findInInstance(instance, text)) : nullptr;
}

}  // namespace

// The manifest names this. The usual names would stand in for the loader's own when the library is preloaded.
CARBON_EXPORT VkResult carbonNegotiateVulkanLayer(Negotiation* negotiation) {
  if (negotiation->version < 2) return VK_ERROR_INITIALIZATION_FAILED;
  *negotiation = {negotiation->type, negotiation->next, 2, findInInstance, findInDevice, findInPhysicalDevice};
  return VK_SUCCESS;
}

}  // namespace carbon::vulkan
