#include "core/vulkan-descriptors.h"
#include "vulkan/decoders.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

/** The descriptors of a write, which lie side by side. */
Bytes descriptorsOf(const VkWriteDescriptorSet& write) {
  const VkDescriptorType type = write.descriptorType;
  const size_t size = write.descriptorCount * templateElementSize(type);
  if (takesSampler(type) || takesImage(type)) return bytesAt(write.pImageInfo, size);
  if (takesBuffer(type)) return bytesAt(write.pBufferInfo, size);
  if (takesBufferView(type)) return bytesAt(write.pTexelBufferView, size);
  const auto* block = findLink<VkWriteDescriptorSetInlineUniformBlock>(write.pNext);
  return block ? bytesAt(block->pData, block->dataSize) : Bytes{};
}

}  // namespace

VkResult instead::vkCreateDescriptorUpdateTemplate(Player& player, VkDevice handle,
                                                   const VkDescriptorUpdateTemplateCreateInfo* pCreateInfo, const void*,
                                                   VkDescriptorUpdateTemplate* pTemplate, VkResult) {
  Device& device = player.device();
  // The trace holds descriptors, and not the program's structure around them, so they are packed.
  DescriptorTemplate packed;
  for (auto& entry : items(pCreateInfo->pDescriptorUpdateEntries, pCreateInfo->descriptorUpdateEntryCount)) {
    entry.offset = packed.size;
    entry.stride = templateElementSize(entry.descriptorType);
    packed.size += (entry.descriptorCount * entry.stride + 7) / 8 * 8;
    packed.entries.push_back(entry);
  }
  const VkResult result = required(device.vk.vkCreateDescriptorUpdateTemplate)(handle, pCreateInfo, nullptr, pTemplate);
  if (result >= 0) device.templates[*pTemplate] = std::move(packed);
  return result;
}

void instead::vkDestroyDescriptorUpdateTemplate(Player& player, VkDevice handle,
                                                VkDescriptorUpdateTemplate updateTemplate, const void*) {
  player.device().templates.erase(updateTemplate);
  required(player.device().vk.vkDestroyDescriptorUpdateTemplate)(handle, updateTemplate, nullptr);
}

const void* decodeTemplateData(Decoding& d, VkDescriptorUpdateTemplate handle) {
  const DescriptorTemplate& packed = Device::stateOf(d.device().templates, handle, "template");
  size_t count;
  VkWriteDescriptorSet* writes = nullptr;
  d.array(writes, count);
  for (VkWriteDescriptorSet& write : items(writes, count)) decode(d, write);
  if (count != packed.entries.size()) throw CallError("pData needs one write for each entry of the template");
  uint8_t* data = d.make<uint8_t>(packed.size);
  for (const VkDescriptorUpdateTemplateEntry& entry : packed.entries) {
    const Bytes descriptors = descriptorsOf(*writes++);
    if (!entry.descriptorCount) continue;
    if (!descriptors.start || descriptors.size != entry.descriptorCount * entry.stride) {
      throw CallError("a write in pData differs from its entry in the template");
    }
    memcpy(data + entry.offset, descriptors.start, descriptors.size);
  }
  return data;
}

VkResult instead::vkResetDescriptorPool(Player& player, VkDevice handle, VkDescriptorPool descriptorPool,
                                        VkDescriptorPoolResetFlags flags, VkResult) {
  player.objects.emptyPool(player.pool);
  return player.device().vk.vkResetDescriptorPool(handle, descriptorPool, flags);
}

}  // namespace carbon::vulkan
