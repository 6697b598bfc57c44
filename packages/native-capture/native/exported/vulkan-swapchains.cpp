#include <vector>

#include "vulkan-devices.h"

namespace replay_LABEL {

struct VkSwapchainKHR_T {
  VkDevice device;
  VkImageCreateInfo info;
  std::vector<uint32_t> families;
  std::vector<VkImage> images{};
  std::vector<VkDeviceMemory> memories{};
};

namespace {

const char* nameOf(VkFormat format) {
  switch (format) {
    case VK_FORMAT_B8G8R8A8_UNORM:
    case VK_FORMAT_B8G8R8A8_SRGB:
      return "B8G8R8A8_UNORM";
    case VK_FORMAT_R8G8B8A8_UNORM:
    case VK_FORMAT_R8G8B8A8_SRGB:
    case VK_FORMAT_A8B8G8R8_UNORM_PACK32:
    case VK_FORMAT_A8B8G8R8_SRGB_PACK32:
      return "R8G8B8A8_UNORM";
    case VK_FORMAT_A2R10G10B10_UNORM_PACK32:
      return "A2R10G10B10_UNORM_PACK32";
    case VK_FORMAT_A2B10G10R10_UNORM_PACK32:
      return "A2B10G10R10_UNORM_PACK32";
    case VK_FORMAT_R5G6B5_UNORM_PACK16:
      return "R5G6B5_UNORM_PACK16";
    case VK_FORMAT_R16G16B16A16_SFLOAT:
      return "R16G16B16A16_SFLOAT";
    default:
      fail("frames of this swapchain's format can be neither shown nor saved");
  }
}

}  // namespace

VkSwapchainKHR createSwapchain(VkDevice device, const VkSwapchainCreateInfoKHR* info) {
  const bool isMutable = info->flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
  const VkImageCreateInfo image{
      .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
      .flags = isMutable ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT : 0,
      .imageType = VK_IMAGE_TYPE_2D,
      .format = info->imageFormat,
      .extent = {info->imageExtent.width, info->imageExtent.height, 1},
      .mipLevels = 1,
      .arrayLayers = info->imageArrayLayers,
      .samples = VK_SAMPLE_COUNT_1_BIT,
      .usage = info->imageUsage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
      .sharingMode = info->imageSharingMode,
      .queueFamilyIndexCount = info->queueFamilyIndexCount};
  auto* swapchain = new VkSwapchainKHR_T{
      device, image, {info->pQueueFamilyIndices, info->pQueueFamilyIndices + info->queueFamilyIndexCount}};
  swapchain->info.pQueueFamilyIndices = swapchain->families.data();
  return swapchain;
}

void destroySwapchain(VkSwapchainKHR swapchain) {
  if (!swapchain) return;
  forgetPresents(swapchain);
  for (const VkImage image : swapchain->images) vkDestroyImage(swapchain->device, image, nullptr);
  for (const VkDeviceMemory memory : swapchain->memories) freeMemory(swapchain->device, memory);
  delete swapchain;
}

VkImage swapchainImage(VkSwapchainKHR swapchain, uint32_t index) {
  const VkDevice device = swapchain->device;
  while (swapchain->images.size() <= index) {
    VkImage& image = swapchain->images.emplace_back();
    VkMemoryRequirements needs;
    check(vkCreateImage(device, &swapchain->info, nullptr, &image));
    vkGetImageMemoryRequirements(device, image, &needs);
    check(vkBindImageMemory(device, image, swapchain->memories.emplace_back(allocateFor(device, needs, 0)), 0));
  }
  return swapchain->images[index];
}

VkDeviceMemory swapchainMemory(VkSwapchainKHR swapchain, uint32_t index) {
  swapchainImage(swapchain, index);
  return swapchain->memories[index];
}

void signalAcquired(VkDevice device, VkSemaphore semaphore, VkFence fence) {
  submit(devices.at(device).presentQueue,
         {.signalSemaphoreCount = semaphore != nullptr, .pSignalSemaphores = &semaphore}, fence);
}

void waitToPresent(VkQueue queue, uint32_t count, const VkSemaphore* semaphores, VkFence fence) {
  const std::vector<VkPipelineStageFlags> stages(count, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
  submit(queue, {.waitSemaphoreCount = count, .pWaitSemaphores = semaphores, .pWaitDstStageMask = stages.data()},
         fence);
  for (auto& [handle, device] : devices) {
    if (device.families.contains(queue)) device.presentQueue = queue;
  }
}

VkDevice deviceOf(VkSwapchainKHR swapchain) { return swapchain->device; }

void showSwapchainImage(uint64_t frame, VkQueue queue, VkSwapchainKHR swapchain, uint32_t index) {
  if (!wantsPictures()) return;
  const VkImageCreateInfo& info = swapchain->info;
  const VkExtent2D extent{info.extent.width, info.extent.height};
  showImage(frame, queue, {swapchainImage(swapchain, index), VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, info.format, extent},
            nameOf(info.format));
}

}  // namespace replay_LABEL
