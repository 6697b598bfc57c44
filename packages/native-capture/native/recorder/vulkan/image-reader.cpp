#include "recorder/vulkan/image-reader.h"

#include <bit>

#include "recorder/vulkan/memory-tracker.h"

namespace carbon::vulkan {

ImageReader::~ImageReader() {
  device_.vk.vkDestroyFence(device_.handle, fence_, nullptr);
  device_.vk.vkDestroyCommandPool(device_.handle, pool_, nullptr);
  device_.vk.vkDestroyBuffer(device_.handle, buffer_, nullptr);
  device_.vk.vkFreeMemory(device_.handle, memory_, nullptr);
}

bool ImageReader::makeBuffer(VkDeviceSize size) {
  const DeviceTable& vk = device_.vk;
  const VkBufferCreateInfo info{tagOf<VkBufferCreateInfo>, nullptr, 0, size, VK_BUFFER_USAGE_TRANSFER_DST_BIT};
  if (vk.vkCreateBuffer(device_.handle, &info, nullptr, &buffer_)) return false;
  VkMemoryRequirements needs;
  vk.vkGetBufferMemoryRequirements(device_.handle, buffer_, &needs);
  constexpr VkMemoryPropertyFlags kCoherent =
      VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  for (const VkMemoryPropertyFlags wanted : {kCoherent | VK_MEMORY_PROPERTY_HOST_CACHED_BIT, kCoherent}) {
    const uint32_t types = needs.memoryTypeBits & device_.memory->typesWith(wanted);
    if (!types) continue;
    const VkMemoryAllocateInfo memory{tagOf<VkMemoryAllocateInfo>, nullptr, needs.size,
                                      uint32_t(std::countr_zero(types))};
    return !vk.vkAllocateMemory(device_.handle, &memory, nullptr, &memory_) &&
           !vk.vkBindBufferMemory(device_.handle, buffer_, memory_, 0);
  }
  return false;
}

bool ImageReader::recordCopy(VkImage image, VkExtent2D extent) {
  const DeviceTable& vk = device_.vk;
  const VkCommandPoolCreateInfo pool{tagOf<VkCommandPoolCreateInfo>, nullptr, 0, family_};
  if (vk.vkCreateCommandPool(device_.handle, &pool, nullptr, &pool_)) return false;
  const VkCommandBufferAllocateInfo one{tagOf<VkCommandBufferAllocateInfo>, nullptr, pool_,
                                        VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
  const auto begin = tagged<VkCommandBufferBeginInfo>();
  if (vk.vkAllocateCommandBuffers(device_.handle, &one, &commands_) || device_.adopt(device_.handle, commands_) ||
      vk.vkBeginCommandBuffer(commands_, &begin)) {
    return false;
  }
  constexpr VkPipelineStageFlags kStages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  const auto change = [&](VkImageLayout from, VkImageLayout to) {
    const VkImageMemoryBarrier barrier{tagOf<VkImageMemoryBarrier>,
                                       nullptr,
                                       VK_ACCESS_MEMORY_WRITE_BIT,
                                       VK_ACCESS_MEMORY_READ_BIT,
                                       from,
                                       to,
                                       VK_QUEUE_FAMILY_IGNORED,
                                       VK_QUEUE_FAMILY_IGNORED,
                                       image,
                                       {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    const VkMemoryBarrier toHost{tagOf<VkMemoryBarrier>, nullptr, VK_ACCESS_TRANSFER_WRITE_BIT,
                                 VK_ACCESS_HOST_READ_BIT};
    vk.vkCmdPipelineBarrier(commands_, kStages, kStages | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &toHost, 0, nullptr, 1,
                            &barrier);
  };
  const VkBufferImageCopy region{0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {}, {extent.width, extent.height, 1}};
  change(VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
  vk.vkCmdCopyImageToBuffer(commands_, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, buffer_, 1, &region);
  change(VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  return !vk.vkEndCommandBuffer(commands_);
}

uint8_t* ImageReader::read(VkQueue queue, std::span<const VkSemaphore> semaphores, VkImage image, VkExtent2D extent) {
  const DeviceTable& vk = device_.vk;
  if (!makeBuffer(VkDeviceSize(4) * extent.width * extent.height) || !recordCopy(image, extent)) return nullptr;
  const std::vector<VkPipelineStageFlags> stages(semaphores.size(), VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
  const uint32_t count = uint32_t(semaphores.size());
  const VkSubmitInfo submit{tagOf<VkSubmitInfo>, nullptr, count, semaphores.data(), stages.data(), 1, &commands_, count,
                            semaphores.data()};
  const auto fence = tagged<VkFenceCreateInfo>();
  void* pixels = nullptr;
  const bool failed = vk.vkCreateFence(device_.handle, &fence, nullptr, &fence_) ||
                      vk.vkQueueSubmit(queue, 1, &submit, fence_) ||
                      vk.vkWaitForFences(device_.handle, 1, &fence_, true, UINT64_MAX) ||
                      vk.vkMapMemory(device_.handle, memory_, 0, VK_WHOLE_SIZE, 0, &pixels);
  return failed ? nullptr : static_cast<uint8_t*>(pixels);
}

}  // namespace carbon::vulkan
