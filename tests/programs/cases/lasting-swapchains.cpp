// Swapchain images that hold a simulation's results from one frame to a later one.
#include "framework/framework.h"
// After the framework, which brings in xcb.
#include <vulkan/vulkan_xcb.h>

namespace {

// A window whose images are drawn apart from their presents.
class Chain {
 public:
  explicit Chain(const Gpu& gpu) : gpu_(gpu) {
    const VkXcbSurfaceCreateInfoKHR info{S_TYPE(XCB_SURFACE_CREATE_INFO_KHR), .connection = window_.connection,
                                         .window = window_.id};
    CHECK(vkCreateXcbSurfaceKHR(gpu.instance, &info, nullptr, &surface_));
    VkSurfaceCapabilitiesKHR capabilities;
    CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical, surface_, &capabilities));
    swapchain_ = gpu.create(
        vkCreateSwapchainKHR, vkDestroySwapchainKHR,
        {S_TYPE(SWAPCHAIN_CREATE_INFO_KHR), .surface = surface_, .minImageCount = capabilities.minImageCount + 2,
         .imageFormat = kFormat, .imageExtent = kWhole.extent, .imageArrayLayers = 1,
         .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT, .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
         .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, .presentMode = VK_PRESENT_MODE_FIFO_KHR});
    uint32_t count = 0;
    CHECK(vkGetSwapchainImagesKHR(gpu, swapchain_, &count, nullptr));
    images_.resize(count);
    used_.resize(count);
    CHECK(vkGetSwapchainImagesKHR(gpu, swapchain_, &count, images_.data()));
  }

  ~Chain() {
    CHECK(vkDeviceWaitIdle(gpu_));
    swapchain_.reset();
    vkDestroySurfaceKHR(gpu_.instance, surface_, nullptr);
  }

  // Acquires an image and copies to it. An image that has been drawn before keeps what lies outside `area`.
  void draw(VkBuffer source, VkRect2D area) {
    uint32_t index;
    CHECK(vkAcquireNextImageKHR(gpu_, swapchain_, kPatience, ready_, nullptr, &index));
    if (!used_[index]) area = kWhole;
    const VkCommandBuffer cmd = commands_.begin();
    transition(cmd, images_[index], used_[index] ? VK_IMAGE_LAYOUT_PRESENT_SRC_KHR : VK_IMAGE_LAYOUT_UNDEFINED,
               VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    const VkBufferImageCopy region{.imageSubresource = kColorLayer,
                                   .imageOffset = {area.offset.x, area.offset.y, 0},
                                   .imageExtent = {area.extent.width, area.extent.height, 1}};
    vkCmdCopyBufferToImage(cmd, source, images_[index], VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    transition(cmd, images_[index], VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    commands_.end();
    submit(gpu_, {.commands = commands_, .wait = ready_});
    CHECK(vkQueueWaitIdle(gpu_.queue));
    used_[index] = true;
    drawn_.push_back(index);
  }

  // Shows the image that was drawn first.
  void present() {
    const Pixels before = window_.read();
    const VkPresentInfoKHR info{S_TYPE(PRESENT_INFO_KHR), .swapchainCount = 1, .pSwapchains = swapchain_.address(),
                                .pImageIndices = &drawn_.front()};
    CHECK(vkQueuePresentKHR(gpu_.queue, &info));
    drawn_.pop_front();
    pollUntil("the window to show a new picture", [&] { return window_.read() != before; });
  }

 private:
  const Gpu& gpu_;
  Window window_;
  VkSurfaceKHR surface_ = nullptr;
  Owned<VkSwapchainKHR> swapchain_;
  std::vector<VkImage> images_;
  std::vector<bool> used_;
  std::deque<uint32_t> drawn_;
  Owned<VkSemaphore> ready_ = makeSemaphore(gpu_);
  Commands commands_{gpu_};
};

void play(uint32_t windows, uint32_t ahead, bool partly) {
  const Gpu gpu;
  const Kernel kernel(gpu);
  const Buffer state(gpu, pattern(1));
  const VkDescriptorSet set = kernel.set({storage(state), storage(state)});
  std::deque<Chain> chains;
  for (uint32_t at = 0; at < windows; at++) chains.emplace_back(gpu);
  uint32_t turn = 0;
  const auto draw = [&] {
    runNow(gpu, [&](VkCommandBuffer cmd) { kernel.dispatch(cmd, set, turn); });
    chains[turn % windows].draw(state, partly ? patch(turn) : kWhole);
    turn++;
  };
  while (turn < ahead) draw();
  for (uint32_t frame : frames()) {
    draw();
    chains[frame % windows].present();
  }
}

}  // namespace

// Two more images are acquired and drawn before one is presented.
CASE("lasting-swapchain-drawn-ahead", "for-cuts") { play(1, 2, false); }

// Each frame draws only a patch of its image.
CASE("lasting-swapchain-contents", "for-cuts") { play(1, 0, true); }

CASE("lasting-swapchains", "for-cuts") { play(2, 1, true); }
