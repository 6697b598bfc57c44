#include "recorder/vulkan/render-passes.h"

#include <algorithm>
#include <span>

#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

template <class Info>
void noteSubpasses(Device& owner, VkRenderPass pass, const Info& info) {
  const auto isUsed = [](const auto& reference) { return reference.attachment != VK_ATTACHMENT_UNUSED; };
  auto state = std::make_unique<RenderPassState>();
  for (const auto& subpass : std::span(info.pSubpasses, info.subpassCount)) {
    state->subpasses.push_back(
        {std::ranges::any_of(std::span(subpass.pColorAttachments, subpass.colorAttachmentCount), isUsed),
         subpass.pDepthStencilAttachment && isUsed(*subpass.pDepthStencilAttachment),
         subpass.colorAttachmentCount > 0});
  }
  owner.attach(Kind::VkRenderPass, pass, std::move(state));
}

}  // namespace

void after::vkCreateRenderPass(Device& owner, VkDevice, const VkRenderPassCreateInfo* info, const void*,
                               VkRenderPass* made, VkResult result) {
  if (result == VK_SUCCESS) noteSubpasses(owner, *made, *info);
}

void after::vkCreateRenderPass2(Device& owner, VkDevice, const VkRenderPassCreateInfo2* info, const void*,
                                VkRenderPass* made, VkResult result) {
  if (result == VK_SUCCESS) noteSubpasses(owner, *made, *info);
}

}  // namespace carbon::vulkan
