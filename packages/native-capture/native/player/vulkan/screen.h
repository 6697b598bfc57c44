#pragma once

#include "player/vulkan/own-work.h"
#include "player/window.h"

namespace carbon::vulkan {

/** A window with a real swapchain, to which presented images are copied. */
class Screen {
 public:
  Screen(const Device& device, VkExtent2D extent);
  Screen(const Screen&) = delete;
  ~Screen();

  /** Shows the image once the queue's work is done, and waits for that. The window follows the image's size. */
  void show(VkQueue queue, ImageSlice source, VkPresentModeKHR mode);

 private:
  void makeSwapchain(const ImageSlice& source, VkPresentModeKHR mode);
  /** Lets the last frame reach the window first. */
  void dropSwapchain() noexcept;

  const Device& device_;
  const Instance& instance_;
  std::unique_ptr<NativeWindow> window_;
  VkSurfaceKHR surface_ = nullptr;
  std::optional<Owned<VkSwapchainKHR>> swapchain_;
  std::vector<VkImage> images_;
  uint32_t lastPresented_ = 0;
  /** Of the images that it was made to show, and of its own. */
  VkExtent2D sourceExtent_, extent_{};
  VkFormat sourceFormat_{}, format_{};
};

}  // namespace carbon::vulkan
