#pragma once

#include <deque>
#include <map>

#include "player/vulkan/queue-marks.h"
#include "player/vulkan/screen.h"

namespace carbon::vulkan {

/** Ordinary images that stand for a swapchain's, so that each acquire gives the image that it gave when recorded. */
class Swapchain {
 public:
  Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info);
  Swapchain(const Swapchain&) = delete;
  ~Swapchain();

  static Swapchain& of(Device& device, VkSwapchainKHR handle) {
    return *Device::stateOf(device.swapchains, handle, "swapchain");
  }

  /** Each is made when it is first needed, since the driver, not the program, chose how many there are. */
  const OwnImage& image(uint32_t index);
  const VkImageCreateInfo& imageInfo() const { return imageInfo_; }

  /** Takes a screenshot and fills the window, if either is wanted. */
  void present(VkQueue queue, uint32_t index, bool wantsScreenshot);

  /** Notes that the present with this id follows what `queue` holds now. */
  void markPresent(VkQueue queue, uint64_t id);
  /** Waits for the work before that present, and not for later work, which may depend on a later call. */
  void waitForPresent(uint64_t id) const;

  /** They die with it. */
  std::unordered_set<uint64_t> imageIds;

 private:
  Device& device_;
  const VkSurfaceKHR surface_;
  const VkPresentModeKHR mode_;
  const VkImageUsageFlags recordedUsage_;
  VkImageCreateInfo imageInfo_;
  VkImageFormatListCreateInfo formatList_ = tagged<VkImageFormatListCreateInfo>();
  std::vector<VkFormat> viewFormats_;
  std::vector<uint32_t> families_;
  std::deque<OwnImage> images_;
  /** By id, the presents whose work may not have finished, and the id of the last that is known to have. */
  std::map<uint64_t, QueueMarks> presents_;
  uint64_t finishedPresent_ = 0;
};

}  // namespace carbon::vulkan
