#pragma once

#include <initializer_list>

#include "gpu.h"

inline constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
inline constexpr VkDescriptorType kTexture = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;

struct Descriptor {
  // The result points into this object.
  VkWriteDescriptorSet write(VkDescriptorSet set, uint32_t binding) const;

  VkDescriptorType type;
  VkDescriptorBufferInfo buffer;
  VkDescriptorImageInfo image;
  VkBufferView texels;
};

Descriptor storage(VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize bytes = VK_WHOLE_SIZE);
Descriptor texture(VkImageView view, VkSampler sampler);

Owned<VkDescriptorPool> makeDescriptorPool(const Gpu& gpu);

VkDescriptorSetLayoutBinding binding(uint32_t number, VkDescriptorType type, uint32_t count = 1,
                                     const VkSampler* immutable = nullptr);
Owned<VkDescriptorSetLayout> makeSetLayout(const Gpu& gpu, std::initializer_list<VkDescriptorSetLayoutBinding> bindings,
                                           VkDescriptorSetLayoutCreateFlags flags = 0, const void* next = nullptr);

// Writes the descriptors to consecutive bindings.
void writeSet(const Gpu& gpu, VkDescriptorSet set, std::initializer_list<Descriptor> descriptors,
              uint32_t firstBinding = 0);

// The set belongs to its pool, which is the device's own unless another is given.
VkDescriptorSet makeSet(const Gpu& gpu, VkDescriptorSetLayout layout,
                        std::initializer_list<Descriptor> descriptors = {}, VkDescriptorPool pool = nullptr);
