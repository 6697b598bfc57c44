#include "recorder/vulkan/encoding-rules.h"
#include "vulkan/encoders.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

struct TemplateState : ObjectState {
  std::vector<VkDescriptorUpdateTemplateEntry> entries;
};

void encodeEntry(Record& e, const VkDescriptorUpdateTemplateEntry& entry, const uint8_t* first) {
  const size_t size = templateElementSize(entry.descriptorType), stride = templateStride(entry);
  // The program chooses the offset and the stride, so its descriptors may be spread out or misaligned.
  std::vector<uint64_t> packed;
  const void* elements = first;
  if (size > 1 && ((stride != size && entry.descriptorCount > 1) || uintptr_t(first) % alignof(uint64_t))) {
    packed.resize(entry.descriptorCount * size / sizeof(uint64_t));
    for (size_t at = 0; at < entry.descriptorCount; at++) {
      memcpy(&packed[at * size / sizeof(uint64_t)], first + at * stride, size);
    }
    elements = packed.data();
  }
  auto block = tagged<VkWriteDescriptorSetInlineUniformBlock>();
  block.dataSize = entry.descriptorCount;
  block.pData = elements;
  // The encoder keeps the one pointer that the type uses.
  encode(e, VkWriteDescriptorSet{tagOf<VkWriteDescriptorSet>,
                                 entry.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? &block : nullptr,
                                 nullptr, entry.dstBinding, entry.dstArrayElement, entry.descriptorCount,
                                 entry.descriptorType, static_cast<const VkDescriptorImageInfo*>(elements),
                                 static_cast<const VkDescriptorBufferInfo*>(elements),
                                 static_cast<const VkBufferView*>(elements)});
}

}  // namespace

void after::vkCreateDescriptorUpdateTemplate(Device& owner, VkDevice, const VkDescriptorUpdateTemplateCreateInfo* info,
                                             const void*, VkDescriptorUpdateTemplate* made, VkResult result) {
  if (result != VK_SUCCESS) return;
  auto state = std::make_unique<TemplateState>();
  state->entries.assign(info->pDescriptorUpdateEntries,
                        info->pDescriptorUpdateEntries + info->descriptorUpdateEntryCount);
  owner.attach(Kind::VkDescriptorUpdateTemplate, *made, std::move(state));
}

void encodeTemplateData(Record& e, VkDescriptorUpdateTemplate handle, const void* data) {
  const auto* state = e.owner.stateOf<TemplateState>(Kind::VkDescriptorUpdateTemplate, handle);
  if (!state) return e.u32(0);
  e.u64(state->entries.size() + 1);
  // Adding as integers allows a null pointer with absolute offsets.
  for (const auto& entry : state->entries) {
    encodeEntry(e, entry, reinterpret_cast<const uint8_t*>(uintptr_t(data) + entry.offset));
  }
}

}  // namespace carbon::vulkan
