#include "player/vulkan/binding.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {

VkResult instead::vkCreateBuffer(Player& player, VkDevice handle, const VkBufferCreateInfo* pCreateInfo, const void*,
                                 VkBuffer* pBuffer, VkResult) {
  Device& device = player.device();
  VkBufferCreateInfo& info = editable(pCreateInfo);
  device.queueMap.translateSharing(info.sharingMode, info.queueFamilyIndexCount, info.pQueueFamilyIndices);
  removeLinks<VkExternalMemoryBufferCreateInfo, VkBufferDeviceAddressCreateInfoEXT>(&info);
  if (!device.pinsAddresses) {
    removeLinks<VkBufferOpaqueCaptureAddressCreateInfo>(&info);
    info.flags &= ~VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
  }
  VkResult result = device.vk.vkCreateBuffer(handle, &info, nullptr, pBuffer);
  if (result == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS) {
    removeLinks<VkBufferOpaqueCaptureAddressCreateInfo>(&info);
    result = device.vk.vkCreateBuffer(handle, &info, nullptr, pBuffer);
  }
  if (result >= 0) device.resources[*pBuffer] = {.recordedSize = info.size};
  return result;
}

void instead::vkDestroyBuffer(Player& player, VkDevice handle, VkBuffer buffer, const void*) {
  Device& device = player.device();
  device.vk.vkDestroyBuffer(handle, buffer, nullptr);
  device.addresses.remove(buffer);
  forgetResource(device, buffer);
}

VkResult instead::vkBindBufferMemory(Player& player, VkDevice handle, VkBuffer buffer, VkDeviceMemory memory,
                                     VkDeviceSize memoryOffset, VkResult) {
  placeResource(player.device(), buffer, memory, memoryOffset);
  if (!memory) return VK_SUCCESS;
  return player.device().vk.vkBindBufferMemory(handle, buffer, memory, memoryOffset);
}

VkResult instead::vkBindBufferMemory2(Player& player, VkDevice handle, uint32_t bindInfoCount,
                                      const VkBindBufferMemoryInfo* pBindInfos, VkResult) {
  for (auto& bind : items(pBindInfos, bindInfoCount))
    placeResource(player.device(), bind.buffer, bind.memory, bind.memoryOffset);
  return required(player.device().vk.vkBindBufferMemory2)(handle, bindInfoCount, pBindInfos);
}

VkDeviceAddress instead::vkGetBufferDeviceAddress(Player& player, VkDevice handle,
                                                  const VkBufferDeviceAddressInfo* pInfo, VkDeviceAddress recorded) {
  Device& device = player.device();
  const VkDeviceAddress real = required(device.vk.vkGetBufferDeviceAddress)(handle, pInfo);
  const auto made = device.resources.find(pInfo->buffer);
  // A recorded program's own buffers are where they were.
  if (made == device.resources.end()) return real;
  const uint64_t size = made->second.recordedSize;
  if (device.addresses.add(pInfo->buffer, recorded, real, size)) {
    for (auto& [memory, allocation] : device.allocations)
      allocation.retranslate(withEnd(recorded, size), device.addresses);
  }
  return real;
}

}  // namespace carbon::vulkan
