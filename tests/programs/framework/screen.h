#pragma once

#include <deque>

#include "commands.h"
#include "image.h"
#include "window.h"

// A window, its swapchain and one command buffer for the frame. A present checks what the window then shows
// against `expected` (64 words a row), saves it for --out, and waits for the frame's fence. That wait comes
// after the present, so every frame boundary has a fence in flight.
class Screen {
 public:
  // `adjust` may change each swapchain's description.
  explicit Screen(const Gpu& gpu, void (*adjust)(VkSwapchainCreateInfoKHR&) = nullptr);
  ~Screen();

  // The frame's command buffer, begun on first use.
  VkCommandBuffer cmd();

  // Copies the source to the next swapchain image, and presents.
  void show(VkBuffer source, Words expected, VkDeviceSize offset = 0);
  void show(Image& source, Words expected);

  // Takes one more image, for a later present.
  void acquire();
  // The index of the image that the next present shows, acquired now if none is held.
  uint32_t target();
  // Submits cmd(), which has left the target in `layout`. An empty `expected` skips reading the window.
  void present(VkImageLayout layout, Words expected);

  // Replaces the swapchain. No image may be held.
  void resize(VkExtent2D size, bool passOldSwapchain);

  std::vector<VkImage> images;
  // Waits for each picture even when none is expected. A driver may drop those that are still queued at the end.
  bool alwaysWatch = false;

 private:
  struct Acquired {
    uint32_t index;
    VkSemaphore ready;
  };

  void createSwapchain();
  VkImage beginCopy();

  const Gpu& gpu_;
  void (*adjust_)(VkSwapchainCreateInfoKHR&);
  Window window_;
  VkSurfaceKHR surface_ = nullptr;
  Owned<VkSwapchainKHR> swapchain_;
  // Acquires take turns through the first list. The second has one for each image.
  std::vector<Owned<VkSemaphore>> ready_, drawn_;
  size_t acquires_ = 0;
  std::deque<Acquired> held_;
  Commands commands_;
  Owned<VkFence> fence_;
  bool recording_ = false;
};
