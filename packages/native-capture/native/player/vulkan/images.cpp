#include "player/vulkan/binding.h"
#include "player/vulkan/device-support.h"
#include "player/vulkan/swapchain.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

/**
 * Nobody shares an image in a replay, but an external one has the layout in memory of the bytes that the trace holds,
 * and may be acquired in a layout that this device never gave it.
 */
bool canStayExternal(const Device& device, const VkImageCreateInfo& info) {
  const auto* link = findLink<VkExternalMemoryImageCreateInfo>(info.pNext);
  if (!link || !device.foreign) return true;
  if (device.apiVersion < versionNumber(1, 1) || info.tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT) return false;
  const auto type = VkExternalMemoryHandleTypeFlagBits(link->handleTypes & -link->handleTypes);
  const VkPhysicalDeviceExternalImageFormatInfo external{tagOf<VkPhysicalDeviceExternalImageFormatInfo>, nullptr, type};
  const VkPhysicalDeviceImageFormatInfo2 kind{tagOf<VkPhysicalDeviceImageFormatInfo2>,
                                              &external,
                                              info.format,
                                              info.imageType,
                                              info.tiling,
                                              info.usage,
                                              info.flags};
  auto sharing = tagged<VkExternalImageFormatProperties>();
  VkImageFormatProperties2 limits{tagOf<VkImageFormatProperties2>, &sharing};
  if (info.tiling == VK_IMAGE_TILING_OPTIMAL)
    device.session.warn("an image is external: if others wrote to it, their bytes suit only the recorded driver");
  return device.instance->vk.vkGetPhysicalDeviceImageFormatProperties2(device.physical, &kind, &limits) == VK_SUCCESS &&
         !(link->handleTypes & ~sharing.externalMemoryProperties.compatibleHandleTypes);
}

}  // namespace

VkResult instead::vkCreateImage(Player& player, VkDevice handle, const VkImageCreateInfo* pCreateInfo, const void*,
                                VkImage* pImage, VkResult) {
  Device& device = player.device();
  VkImageCreateInfo& info = editable(pCreateInfo);
  const VkImageUsageFlags recordedUsage = info.usage;
  device.queueMap.translateSharing(info.sharingMode, info.queueFamilyIndexCount, info.pQueueFamilyIndices);
  if (const auto* link = findLink<VkImageSwapchainCreateInfoKHR>(info.pNext); link && link->swapchain) {
    const VkImageCreateInfo& original = Swapchain::of(device, link->swapchain).imageInfo();
    info.flags = original.flags;
    info.usage = original.usage;
  }
  removeLinks<VkImageSwapchainCreateInfoKHR>(&info);
  if (!canStayExternal(device, info)) removeLinks<VkExternalMemoryImageCreateInfo>(&info);
  if (device.foreign) requireImageSupport(device, info);
  const VkResult result = device.vk.vkCreateImage(handle, &info, nullptr, pImage);
  if (result >= 0) device.resources[*pImage] = {.image = info, .recordedUsage = recordedUsage};
  return result;
}

void instead::vkDestroyImage(Player& player, VkDevice handle, VkImage image, const void*) {
  player.device().vk.vkDestroyImage(handle, image, nullptr);
  forgetResource(player.device(), image);
}

void instead::carbonDescribeImage(Player& player, VkDevice, VkImage image,
                                  const VkMemoryRequirements* pMemoryRequirements) {
  const auto found = player.device().resources.find(image);
  if (found != player.device().resources.end()) found->second.recordedSize = pMemoryRequirements->size;
}

VkResult instead::vkCreateImageView(Player& player, VkDevice handle, const VkImageViewCreateInfo* pCreateInfo,
                                    const void*, VkImageView* pView, VkResult) {
  Device& device = player.device();
  auto usage = tagged<VkImageViewUsageCreateInfo>();
  const auto found = device.resources.find(pCreateInfo->image);
  // An imageless framebuffer states the exact usage of its views, so they must not inherit what the player added.
  if (found != device.resources.end() && found->second.image &&
      found->second.image->usage != found->second.recordedUsage && device.apiVersion >= versionNumber(1, 1) &&
      !findLink<VkImageViewUsageCreateInfo>(pCreateInfo->pNext)) {
    usage.usage = found->second.recordedUsage;
    addLink(&editable(pCreateInfo), &usage);
  }
  return device.vk.vkCreateImageView(handle, pCreateInfo, nullptr, pView);
}

VkResult instead::vkBindImageMemory(Player& player, VkDevice handle, VkImage image, VkDeviceMemory memory,
                                    VkDeviceSize memoryOffset, VkResult) {
  placeResource(player.device(), image, memory, memoryOffset);
  return player.device().vk.vkBindImageMemory(handle, image, memory, memoryOffset);
}

VkResult instead::vkBindImageMemory2(Player& player, VkDevice handle, uint32_t bindInfoCount,
                                     const VkBindImageMemoryInfo* pBindInfos, VkResult) {
  Device& device = player.device();
  for (VkBindImageMemoryInfo& bind : items(pBindInfos, bindInfoCount)) {
    if (const auto* link = findLink<VkBindImageMemorySwapchainInfoKHR>(bind.pNext)) {
      bind.memory = Swapchain::of(device, link->swapchain).image(link->imageIndex).memory.handle;
      bind.memoryOffset = 0;
      removeLinks<VkBindImageMemorySwapchainInfoKHR>(&bind);
    } else {
      placeResource(device, bind.image, bind.memory, bind.memoryOffset);
    }
  }
  return required(device.vk.vkBindImageMemory2)(handle, bindInfoCount, pBindInfos);
}

void instead::vkGetImageSubresourceLayout(Player& player, VkDevice handle, VkImage image,
                                          const VkImageSubresource* pSubresource, VkSubresourceLayout* pLayout) {
  Device& device = player.device();
  const auto found = device.resources.find(image);
  if (found == device.resources.end() || !found->second.isLinearImage()) return;
  Resource::Layout layout{*pSubresource, *pLayout};
  device.vk.vkGetImageSubresourceLayout(handle, image, pSubresource, &layout.real);
  addLayout(device, image, layout);
}

void instead::vkGetImageSubresourceLayout2(Player& player, VkDevice handle, VkImage image,
                                           const VkImageSubresource2* pSubresource, VkSubresourceLayout2* pLayout) {
  vkGetImageSubresourceLayout(player, handle, image, &pSubresource->imageSubresource, &pLayout->subresourceLayout);
}

}  // namespace carbon::vulkan
