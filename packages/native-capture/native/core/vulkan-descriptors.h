// Which member of a descriptor write each type of descriptor uses.
#pragma once

#include "vulkan/types.h"

namespace carbon::vulkan {

inline bool takesSampler(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_SAMPLER || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
}

inline bool takesImage(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER || type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE ||
         type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE || type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ||
         type == VK_DESCRIPTOR_TYPE_SAMPLE_WEIGHT_IMAGE_QCOM || type == VK_DESCRIPTOR_TYPE_BLOCK_MATCH_IMAGE_QCOM;
}

inline bool takesStorageBuffer(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

inline bool takesBuffer(VkDescriptorType type) {
  return takesStorageBuffer(type) || type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER ||
         type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
}

inline bool takesBufferView(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
}

/** The bytes of one descriptor in a template's data. Inline blocks count in bytes. */
inline size_t templateElementSize(VkDescriptorType type) {
  if (takesSampler(type) || takesImage(type)) return sizeof(VkDescriptorImageInfo);
  if (takesBuffer(type)) return sizeof(VkDescriptorBufferInfo);
  return takesBufferView(type) ? sizeof(VkBufferView) : 1;
}

inline size_t templateStride(const VkDescriptorUpdateTemplateEntry& entry) {
  return entry.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? 1 : entry.stride;
}

}  // namespace carbon::vulkan
