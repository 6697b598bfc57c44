#include "recorder/vulkan/swapchains.h"

#include "recorder/frame-grab.h"
#include "recorder/live/ranges.h"
#include "recorder/log.h"
#include "recorder/settings.h"
#include "recorder/vulkan/resources.h"
#include "recorder/vulkan/two-calls.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** Whether the recorder wants to copy from the swapchain's images, and the surface lets it. */
bool makesReadable(Device& owner, const VkSwapchainCreateInfoKHR& info) {
  if (!(grabsFrames() || wantsRanges()) || info.flags & VK_SWAPCHAIN_CREATE_PROTECTED_BIT_KHR) return false;
  VkSurfaceCapabilitiesKHR capabilities{};
  owner.instance.vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR(owner.physical, info.surface, &capabilities);
  return capabilities.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
}

VkPresentModeKHR presentModeOf(Device& owner, const VkSwapchainCreateInfoKHR& info) {
  const std::optional<uint64_t> interval = settings().overrideSwapInterval;
  if (!interval) return info.presentMode;
  if (findLink<VkSwapchainPresentModesCreateInfoEXT>(info.pNext)) {
    logWarning("override.swapInterval does not apply to a swapchain whose presents each name their own mode");
    return info.presentMode;
  }
  if (*interval > 0) return VK_PRESENT_MODE_FIFO_KHR;
  std::vector<VkPresentModeKHR> modes;
  listAll(modes, owner.instance.vk.vkGetPhysicalDeviceSurfacePresentModesKHR, owner.physical, info.surface);
  for (const VkPresentModeKHR mode : {VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_MAILBOX_KHR}) {
    if (std::ranges::count(modes, mode)) return mode;
  }
  logWarning("override.swapInterval does not apply: the surface has neither the immediate nor the mailbox mode");
  return info.presentMode;
}

SwapchainState* stateOf(Device& owner, VkSwapchainKHR swapchain) {
  return owner.stateOf<SwapchainState>(Kind::VkSwapchainKHR, swapchain);
}

void note(Device& owner, VkSwapchainKHR swapchain, const VkSwapchainCreateInfoKHR& info, bool readable) {
  auto state = std::make_unique<SwapchainState>();
  state->format = info.imageFormat;
  state->extent = info.imageExtent;
  state->layers = info.imageArrayLayers;
  state->usage = info.imageUsage;
  state->readable = readable;
  owner.attach(Kind::VkSwapchainKHR, swapchain, std::move(state));
}

}  // namespace

VkResult instead::vkCreateSwapchainKHR(Device& owner, VkDevice device, const VkSwapchainCreateInfoKHR* given,
                                       const void* allocator, VkSwapchainKHR* made) {
  VkSwapchainCreateInfoKHR info = *given;
  if (makesReadable(owner, info)) info.imageUsage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
  info.presentMode = presentModeOf(owner, info);
  return owner.vk.vkCreateSwapchainKHR(device, &info, allocator, made);
}

void after::vkCreateSwapchainKHR(Device& owner, VkDevice, const VkSwapchainCreateInfoKHR* info, const void*,
                                 VkSwapchainKHR* made, VkResult result) {
  if (result == VK_SUCCESS) note(owner, *made, *info, makesReadable(owner, *info));
}

void after::vkCreateSharedSwapchainsKHR(Device& owner, VkDevice, uint32_t count, const VkSwapchainCreateInfoKHR* infos,
                                        const void*, VkSwapchainKHR* made, VkResult result) {
  for (uint32_t at = 0; result == VK_SUCCESS && at < count; at++) {
    note(owner, made[at], infos[at], infos[at].imageUsage & VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
  }
}

void after::vkGetSwapchainImagesKHR(Device& owner, VkDevice, VkSwapchainKHR swapchain, uint32_t* count, VkImage* images,
                                    VkResult result) {
  SwapchainState* state = stateOf(owner, swapchain);
  if (result < 0 || !images || !state) return;
  for (uint32_t at = uint32_t(state->images.size()); at < *count; at++) {
    auto image = std::make_unique<ImageState>();
    image->format = state->format;
    image->layers = state->layers;
    image->usage = image->stencilUsage = state->usage;
    owner.attach(Kind::VkImage, state->images.emplace_back(images[at]), std::move(image));
  }
}

void before::vkDestroySwapchainKHR(Device& owner, VkDevice, VkSwapchainKHR swapchain, const void*) {
  const SwapchainState* state = stateOf(owner, swapchain);
  if (!state) return;
  for (const VkImage image : state->images)
    HandleTable::idOf(Binding::forget, owner.scopeOf(Kind::VkImage), uint64_t(image));
}

}  // namespace carbon::vulkan
