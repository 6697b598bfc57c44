#include <span>

#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

struct SwapchainState : ObjectState {
  std::vector<VkImage> images;
};

}  // namespace

void after::vkGetSwapchainImagesKHR(Device& owner, VkDevice, VkSwapchainKHR swapchain, uint32_t* count, VkImage* images,
                                    VkResult result) {
  if (result < 0 || !images) return;
  const auto* known = owner.stateOf<SwapchainState>(Kind::VkSwapchainKHR, swapchain);
  if (known && known->images.size() >= *count) return;
  auto state = std::make_unique<SwapchainState>();
  state->images.assign(images, images + *count);
  owner.attach(Kind::VkSwapchainKHR, swapchain, std::move(state));
}

void before::vkDestroySwapchainKHR(Device& owner, VkDevice, VkSwapchainKHR swapchain, const void*) {
  const auto* state = owner.stateOf<SwapchainState>(Kind::VkSwapchainKHR, swapchain);
  if (!state) return;
  for (const VkImage image : state->images)
    HandleTable::idOf(Binding::forget, owner.scopeOf(Kind::VkImage), uint64_t(image));
}

}  // namespace carbon::vulkan
