#include "recorder/vulkan/encoding-rules.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** On a command buffer's entry. */
constexpr uint32_t kSecondary = 1;

}  // namespace

void after::vkAllocateCommandBuffers(Device& owner, VkDevice, const VkCommandBufferAllocateInfo* info,
                                     VkCommandBuffer* made, VkResult result) {
  if (result != VK_SUCCESS || info->level != VK_COMMAND_BUFFER_LEVEL_SECONDARY) return;
  for (uint32_t at = 0; at < info->commandBufferCount; at++) {
    owner.entryOf(Kind::VkCommandBuffer, made[at])->flags = kSecondary;
  }
}

void enterCommandBuffer(Record& e, VkCommandBuffer commandBuffer, const VkCommandBufferBeginInfo& info) {
  const HandleTable::Entry* entry = e.owner.entryOf(Kind::VkCommandBuffer, commandBuffer);
  e.secondary = entry && entry->flags & kSecondary;
  e.continuesPass = e.secondary && info.flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT;
  e.usesAttachmentLists = e.continuesPass && info.pInheritanceInfo && !info.pInheritanceInfo->renderPass;
  e.usesAttachmentMaps = e.usesAttachmentLists;
}

}  // namespace carbon::vulkan
