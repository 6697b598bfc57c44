#include "recorder/frame-grab.h"
#include "recorder/live/ranges.h"
#include "recorder/vulkan/read-back-access.h"
#include "recorder/vulkan/resources.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {

/** An imageless framebuffer states the exact usage of its views, so they must not inherit what the recorder added. */
VkResult instead::vkCreateImageView(Device& owner, VkDevice device, const VkImageViewCreateInfo* given,
                                    const void* allocator, VkImageView* made) {
  if (const auto* own = findLink<VkImageViewUsageCreateInfo>(given->pNext)) {
    const VkImageUsageFlags usage = withoutTransience(owner, own->usage);
    if (usage == own->usage) return owner.vk.vkCreateImageView(device, given, allocator, made);
    Editable info(*given);
    info.find<VkImageViewUsageCreateInfo>()->usage = usage;
    return owner.vk.vkCreateImageView(device, info.get(), allocator, made);
  }
  const auto* image = owner.stateOf<ImageState>(Kind::VkImage, given->image);
  if (!owner.hasImagelessFramebuffers || !(grabsFrames() || wantsRanges()) || !image) {
    return owner.vk.vkCreateImageView(device, given, allocator, made);
  }
  const VkImageAspectFlags aspects = given->subresourceRange.aspectMask;
  VkImageViewUsageCreateInfo usage{tagOf<VkImageViewUsageCreateInfo>, given->pNext, ~0u};
  if (aspects & VK_IMAGE_ASPECT_STENCIL_BIT) usage.usage &= image->stencilUsage;
  if (aspects != VK_IMAGE_ASPECT_STENCIL_BIT) usage.usage &= image->usage;
  usage.usage = withoutTransience(owner, usage.usage);
  VkImageViewCreateInfo info = *given;
  if (usage.usage) info.pNext = &usage;
  return owner.vk.vkCreateImageView(device, &info, allocator, made);
}

}  // namespace carbon::vulkan
