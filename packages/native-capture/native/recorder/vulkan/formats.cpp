// Compressed formats that a `disable` option hides.
#include "recorder/settings.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

bool isDisabled(VkFormat format) {
  const auto between = [=](VkFormat first, VkFormat last) { return format >= first && format <= last; };
  if (between(VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_FORMAT_BC7_SRGB_BLOCK)) return settings().disableBC;
  if (between(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, VK_FORMAT_EAC_R11G11_SNORM_BLOCK)) return settings().disableETC2;
  return settings().disableASTC && (between(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, VK_FORMAT_ASTC_12x12_SRGB_BLOCK) ||
                                    between(VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, VK_FORMAT_ASTC_12x12_SFLOAT_BLOCK));
}

}  // namespace

void instead::vkGetPhysicalDeviceFormatProperties(Instance& owner, VkPhysicalDevice physical, VkFormat format,
                                                  VkFormatProperties* properties) {
  owner.vk.vkGetPhysicalDeviceFormatProperties(physical, format, properties);
  if (isDisabled(format)) *properties = {};
}

void instead::vkGetPhysicalDeviceFormatProperties2(Instance& owner, VkPhysicalDevice physical, VkFormat format,
                                                   VkFormatProperties2* properties) {
  owner.vk.vkGetPhysicalDeviceFormatProperties2(physical, format, properties);
  if (!isDisabled(format)) return;
  properties->formatProperties = {};
  if (auto* wide = findLink<VkFormatProperties3>(properties)) *wide = {wide->sType, wide->pNext};
  if (auto* list = findLink<VkDrmFormatModifierPropertiesListEXT>(properties)) list->drmFormatModifierCount = 0;
  if (auto* list = findLink<VkDrmFormatModifierPropertiesList2EXT>(properties)) list->drmFormatModifierCount = 0;
}

VkResult instead::vkGetPhysicalDeviceImageFormatProperties(Instance& owner, VkPhysicalDevice physical, VkFormat format,
                                                           VkImageType type, VkImageTiling tiling,
                                                           VkImageUsageFlags usage, VkImageCreateFlags flags,
                                                           VkImageFormatProperties* properties) {
  if (!isDisabled(format)) {
    return owner.vk.vkGetPhysicalDeviceImageFormatProperties(physical, format, type, tiling, usage, flags, properties);
  }
  *properties = {};
  return VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult instead::vkGetPhysicalDeviceImageFormatProperties2(Instance& owner, VkPhysicalDevice physical,
                                                            const VkPhysicalDeviceImageFormatInfo2* info,
                                                            VkImageFormatProperties2* properties) {
  if (!isDisabled(info->format)) return owner.vk.vkGetPhysicalDeviceImageFormatProperties2(physical, info, properties);
  properties->imageFormatProperties = {};
  return VK_ERROR_FORMAT_NOT_SUPPORTED;
}

void instead::vkGetPhysicalDeviceSparseImageFormatProperties(Instance& owner, VkPhysicalDevice physical,
                                                             VkFormat format, VkImageType type,
                                                             VkSampleCountFlagBits samples, VkImageUsageFlags usage,
                                                             VkImageTiling tiling, uint32_t* count,
                                                             VkSparseImageFormatProperties* properties) {
  owner.vk.vkGetPhysicalDeviceSparseImageFormatProperties(physical, format, type, samples, usage, tiling, count,
                                                          properties);
  if (isDisabled(format)) *count = 0;
}

void instead::vkGetPhysicalDeviceSparseImageFormatProperties2(Instance& owner, VkPhysicalDevice physical,
                                                              const VkPhysicalDeviceSparseImageFormatInfo2* info,
                                                              uint32_t* count,
                                                              VkSparseImageFormatProperties2* properties) {
  owner.vk.vkGetPhysicalDeviceSparseImageFormatProperties2(physical, info, count, properties);
  if (isDisabled(info->format)) *count = 0;
}

}  // namespace carbon::vulkan
