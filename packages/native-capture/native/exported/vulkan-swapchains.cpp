#include <cstring>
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

/** Where red, green and blue lie in a pixel, and how wide each is. */
struct PixelLayout {
  uint32_t bytes, shifts[3], widths[3];
};

PixelLayout layoutOf(VkFormat format) {
  switch (format) {
    case VK_FORMAT_B8G8R8A8_UNORM:
    case VK_FORMAT_B8G8R8A8_SRGB:
      return {4, {16, 8, 0}, {8, 8, 8}};
    case VK_FORMAT_R8G8B8A8_UNORM:
    case VK_FORMAT_R8G8B8A8_SRGB:
    case VK_FORMAT_A8B8G8R8_UNORM_PACK32:
    case VK_FORMAT_A8B8G8R8_SRGB_PACK32:
      return {4, {0, 8, 16}, {8, 8, 8}};
    case VK_FORMAT_A2R10G10B10_UNORM_PACK32:
      return {4, {20, 10, 0}, {10, 10, 10}};
    case VK_FORMAT_A2B10G10R10_UNORM_PACK32:
      return {4, {0, 10, 20}, {10, 10, 10}};
    case VK_FORMAT_R5G6B5_UNORM_PACK16:
      return {2, {11, 5, 0}, {5, 6, 5}};
    default:
      fail("frames of this swapchain's format can be neither shown nor saved");
  }
}

void submit(VkQueue queue, VkSubmitInfo work, VkFence fence) {
  work.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO;
  check(vkQueueSubmit(queue, 1, &work, fence));
}

VkDeviceMemory allocateFor(VkDevice device, const VkMemoryRequirements& needs, VkMemoryPropertyFlags properties) {
  const uint32_t type = findMemoryType(device, needs.memoryTypeBits, properties);
  return allocateMemory(device,
                        at(VkMemoryAllocateInfo{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size, type}));
}

void recordCopy(VkCommandBuffer commands, VkImage image, VkExtent3D extent, VkBuffer buffer) {
  const auto change = [&](VkImageLayout from, VkImageLayout to) {
    constexpr VkAccessFlags kAny = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    const VkMemoryBarrier toHost{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, kAny, VK_ACCESS_HOST_READ_BIT};
    const VkImageMemoryBarrier barrier{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                       nullptr,
                                       kAny,
                                       kAny,
                                       from,
                                       to,
                                       VK_QUEUE_FAMILY_IGNORED,
                                       VK_QUEUE_FAMILY_IGNORED,
                                       image,
                                       {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &toHost, 0, nullptr, 1,
                         &barrier);
  };
  check(vkBeginCommandBuffer(commands, at(VkCommandBufferBeginInfo{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO})));
  change(VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
  const VkBufferImageCopy whole{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = extent};
  vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, buffer, 1, &whole);
  change(VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  check(vkEndCommandBuffer(commands));
}

std::vector<uint8_t> readImage(VkDevice device, VkQueue queue, VkImage image, VkExtent3D extent, size_t size) {
  VkBuffer buffer;
  VkMemoryRequirements needs;
  check(vkCreateBuffer(
      device,
      at(VkBufferCreateInfo{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, size, VK_BUFFER_USAGE_TRANSFER_DST_BIT}),
      nullptr, &buffer));
  vkGetBufferMemoryRequirements(device, buffer, &needs);
  const VkDeviceMemory memory = allocateFor(device, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT);
  check(vkBindBufferMemory(device, buffer, memory, 0));

  VkCommandPool pool;
  VkCommandBuffer commands;
  const uint32_t family = devices.at(device).families.at(queue);
  check(vkCreateCommandPool(device,
                            at(VkCommandPoolCreateInfo{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, 0, family}),
                            nullptr, &pool));
  const VkCommandBufferAllocateInfo one{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                        VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
  check(vkAllocateCommandBuffers(device, &one, &commands));
  recordCopy(commands, image, extent, buffer);
  submit(queue, {.commandBufferCount = 1, .pCommandBuffers = &commands}, nullptr);
  check(vkQueueWaitIdle(queue));

  const uint8_t* start = mappedMemory(memory);
  std::vector<uint8_t> bytes(start, start + size);
  vkDestroyCommandPool(device, pool, nullptr);
  vkDestroyBuffer(device, buffer, nullptr);
  freeMemory(device, memory);
  return bytes;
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

void waitForPresents(VkDevice device) { check(vkQueueWaitIdle(devices.at(device).presentQueue)); }

void showSwapchainImage(uint64_t frame, VkQueue queue, VkSwapchainKHR swapchain, uint32_t index) {
  if (!wantsPictures()) return;
  const VkExtent3D extent = swapchain->info.extent;
  const PixelLayout layout = layoutOf(swapchain->info.format);
  const size_t count = size_t(extent.width) * extent.height;
  const std::vector<uint8_t> bytes =
      readImage(swapchain->device, queue, swapchainImage(swapchain, index), extent, count * layout.bytes);
  std::vector<uint8_t> pixels(4 * count);
  const uint8_t* from = bytes.data();
  for (uint8_t *to = pixels.data(), *end = to + pixels.size(); to < end; to += 4, from += layout.bytes) {
    uint32_t word = 0;
    memcpy(&word, from, layout.bytes);
    for (int channel = 0; channel < 3; channel++) {
      const uint32_t most = (1u << layout.widths[channel]) - 1;
      to[channel] = uint8_t(((word >> layout.shifts[channel] & most) * 255 + most / 2) / most);
    }
  }
  showPicture(frame, extent.width, extent.height, pixels.data(), 4 * ptrdiff_t(extent.width));
}

}  // namespace replay_LABEL
