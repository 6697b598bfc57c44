#include "descriptors.h"

VkWriteDescriptorSet Descriptor::write(VkDescriptorSet set, uint32_t binding) const {
  return {S_TYPE(WRITE_DESCRIPTOR_SET),
          .dstSet = set,
          .dstBinding = binding,
          .descriptorCount = 1,
          .descriptorType = type,
          .pImageInfo = image.sampler || image.imageView ? &image : nullptr,
          .pBufferInfo = buffer.buffer ? &buffer : nullptr,
          .pTexelBufferView = texels ? &texels : nullptr};
}

Descriptor storage(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize bytes) {
  return {kStorage, {buffer, offset, bytes}};
}

Descriptor texture(VkImageView view, VkSampler sampler) {
  return {.type = kTexture, .image = {sampler, view, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL}};
}

Owned<VkDescriptorPool> makeDescriptorPool(const Gpu& gpu) {
  std::vector<VkDescriptorPoolSize> sizes;
  for (int type = 0; type <= VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT; type++)
    sizes.push_back({VkDescriptorType(type), 768});
  return gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                    {S_TYPE(DESCRIPTOR_POOL_CREATE_INFO), .flags = VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT,
                     .maxSets = 256, .poolSizeCount = uint32_t(sizes.size()), .pPoolSizes = sizes.data()});
}

VkDescriptorSetLayoutBinding binding(uint32_t number, VkDescriptorType type, uint32_t count,
                                     const VkSampler* immutable) {
  const VkShaderStageFlags stages =
      type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_ALL;
  return {number, type, count, stages, immutable};
}

Owned<VkDescriptorSetLayout> makeSetLayout(const Gpu& gpu, std::initializer_list<VkDescriptorSetLayoutBinding> bindings,
                                           VkDescriptorSetLayoutCreateFlags flags, const void* next) {
  return gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                    {S_TYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .pNext = next, .flags = flags,
                     .bindingCount = uint32_t(bindings.size()), .pBindings = bindings.begin()});
}

void writeSet(const Gpu& gpu, VkDescriptorSet set, std::initializer_list<Descriptor> descriptors,
              uint32_t firstBinding) {
  std::vector<VkWriteDescriptorSet> writes;
  for (const Descriptor& descriptor : descriptors) writes.push_back(descriptor.write(set, firstBinding++));
  if (!writes.empty()) vkUpdateDescriptorSets(gpu, writes.size(), writes.data(), 0, nullptr);
}

VkDescriptorSet makeSet(const Gpu& gpu, VkDescriptorSetLayout layout, std::initializer_list<Descriptor> descriptors,
                        VkDescriptorPool pool) {
  const VkDescriptorSetAllocateInfo info{S_TYPE(DESCRIPTOR_SET_ALLOCATE_INFO),
                                         .descriptorPool = pool ? pool : gpu.descriptorPool, .descriptorSetCount = 1,
                                         .pSetLayouts = &layout};
  VkDescriptorSet set = kGarbage;
  CHECK(vkAllocateDescriptorSets(gpu, &info, &set));
  writeSet(gpu, set, descriptors);
  return set;
}
