#include "player/vulkan/screen.h"

#include "player/vulkan/names.h"

namespace carbon::vulkan {
namespace {

/** The same format, or else one that a blit fills with the same colours. */
VkSurfaceFormatKHR nearestFormat(const std::vector<VkSurfaceFormatKHR>& offered, VkFormat wanted) {
  if (offered.empty()) throw FatalError("the device cannot present to a window. --offscreen needs none");
  const auto isSrgb = [](VkFormat format) {
    return std::string_view(formatName(format)).find("_SRGB") != std::string_view::npos;
  };
  return *std::ranges::max_element(offered, {}, [&](const VkSurfaceFormatKHR& each) {
    return std::tuple(each.colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR, each.format == wanted,
                      isSrgb(each.format) == isSrgb(wanted), each.format == VK_FORMAT_B8G8R8A8_UNORM);
  });
}

}  // namespace

Screen::Screen(const Device& device, VkExtent2D extent)
    : device_(device), instance_(*device.instance), sourceExtent_(extent) {
  if (!instance_.hasWindows || !device.hasSwapchains) {
    throw FatalError("the driver cannot present on this display server. --offscreen needs none");
  }
  const DisplayServer server = device.session.options.display;
  window_ = NativeWindow::open(server, extent.width, extent.height);
  if (server == DisplayServer::wayland) {
    const VkWaylandSurfaceCreateInfoKHR info{tagOf<VkWaylandSurfaceCreateInfoKHR>, nullptr, 0, window_->connection(),
                                             reinterpret_cast<void*>(window_->handle())};
    succeed(instance_.vk.vkCreateWaylandSurfaceKHR(instance_.handle, &info, nullptr, &surface_), "making a surface");
  } else {
    const VkXcbSurfaceCreateInfoKHR info{tagOf<VkXcbSurfaceCreateInfoKHR>, nullptr, 0, window_->connection(),
                                         uint32_t(window_->handle())};
    succeed(instance_.vk.vkCreateXcbSurfaceKHR(instance_.handle, &info, nullptr, &surface_), "making a surface");
  }
}

Screen::~Screen() {
  dropSwapchain();
  instance_.vk.vkDestroySurfaceKHR(instance_.handle, surface_, nullptr);
}

// Mesa's software driver sends frames to an X server from a thread, and drops those that are left when the swapchain
// goes. It hands an image back once it has been sent. A GPU holds the last one for as long as it is shown.
void Screen::dropSwapchain() noexcept try {
  constexpr uint64_t kSecond = 1'000'000'000;
  const DeviceTable& vk = device_.vk;
  const bool sendsLater = device_.real.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU &&
                          device_.session.options.display == DisplayServer::xcb;
  for (size_t left = swapchain_ && sendsLater ? images_.size() : 0; left; left--) {
    const Owned<VkFence> acquired = makeFence(device_);
    uint32_t index = 0;
    const VkResult result = vk.vkAcquireNextImageKHR(device_.handle, *swapchain_, kSecond, nullptr, acquired, &index);
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) break;
    vk.vkWaitForFences(device_.handle, 1, acquired.address(), true, kSecond);
    if (index == lastPresented_) break;
  }
  swapchain_.reset();
} catch (const CallError&) {
  swapchain_.reset();
}

void Screen::makeSwapchain(const ImageSlice& source, VkPresentModeKHR mode) {
  const InstanceTable& vk = instance_.vk;
  const VkPhysicalDevice physical = device_.physical;
  VkSurfaceCapabilitiesKHR limits{};
  succeed(vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR(physical, surface_, &limits), "measuring the window");
  const auto [format, colorSpace] = nearestFormat(
      listOf<VkSurfaceFormatKHR>(vk.vkGetPhysicalDeviceSurfaceFormatsKHR, physical, surface_), source.format);
  const auto modes = listOf<VkPresentModeKHR>(vk.vkGetPhysicalDeviceSurfacePresentModesKHR, physical, surface_);
  sourceFormat_ = source.format;
  format_ = format;
  extent_ = limits.currentExtent.width == ~0u ? source.extent : limits.currentExtent;
  const VkSwapchainCreateInfoKHR info{
      .sType = tagOf<VkSwapchainCreateInfoKHR>,
      .surface = surface_,
      .minImageCount = limits.minImageCount,
      .imageFormat = format,
      .imageColorSpace = colorSpace,
      .imageExtent = extent_,
      .imageArrayLayers = 1,
      .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
      .preTransform = limits.currentTransform,
      .compositeAlpha = VkCompositeAlphaFlagBitsKHR(limits.supportedCompositeAlpha & -limits.supportedCompositeAlpha),
      .presentMode = std::ranges::count(modes, mode) ? mode : VK_PRESENT_MODE_FIFO_KHR};
  swapchain_.emplace(device_, device_.vk.vkCreateSwapchainKHR, device_.vk.vkDestroySwapchainKHR, info);
  images_ = listOf<VkImage>(device_.vk.vkGetSwapchainImagesKHR, device_.handle, VkSwapchainKHR(*swapchain_));
}

void Screen::show(VkQueue queue, ImageSlice source, VkPresentModeKHR mode) {
  const DeviceTable& vk = device_.vk;
  window_->handleEvents();
  if (source.extent.width != sourceExtent_.width || source.extent.height != sourceExtent_.height) {
    sourceExtent_ = source.extent;
    dropSwapchain();
    window_->resize(sourceExtent_.width, sourceExtent_.height);
  }
  if (!swapchain_ || source.format != sourceFormat_) {
    VkBool32 supported = false;
    instance_.vk.vkGetPhysicalDeviceSurfaceSupportKHR(device_.physical, device_.familyOf(queue), surface_, &supported);
    if (!supported) throw FatalError("this queue cannot present to a window. --offscreen needs none");
    makeSwapchain(source, mode);
  }

  const Owned<VkFence> acquired = makeFence(device_);
  const uint64_t limit = std::chrono::nanoseconds(device_.session.options.waitLimit).count();
  uint32_t index = 0;
  VkResult result = vk.vkAcquireNextImageKHR(device_.handle, *swapchain_, limit, nullptr, acquired, &index);
  // The user is resizing the window, and will not miss one frame.
  if (result == VK_ERROR_OUT_OF_DATE_KHR) return swapchain_.reset();
  if (result == VK_TIMEOUT) device_.session.giveUpWaiting("the window");
  succeed(result, "acquiring the window's image");
  device_.waitFor({acquired.address(), 1}, true, "the window");

  const VkImageLayout presenting = source.layout;
  ImageSlice target{images_.at(index), VK_IMAGE_LAYOUT_UNDEFINED, format_, extent_};
  OwnCommands commands(device_, queue);
  commands.transition(source, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
  commands.transition(target, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
  commands.copy(source, target);
  commands.transition(source, presenting);
  commands.transition(target, presenting);
  commands.run();

  const VkPresentInfoKHR present{tagOf<VkPresentInfoKHR>, nullptr, 0, nullptr, 1, swapchain_->address(), &index};
  result = vk.vkQueuePresentKHR(queue, &present);
  lastPresented_ = index;
  if (result != VK_ERROR_OUT_OF_DATE_KHR && result != VK_SUBOPTIMAL_KHR)
    return succeed(result, "presenting to the window");
  vk.vkQueueWaitIdle(queue);
  swapchain_.reset();
}

}  // namespace carbon::vulkan
