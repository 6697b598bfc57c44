#include "screen.h"

#include <sys/stat.h>
#include <vulkan/vulkan_xcb.h>

#include <atomic>
#include <cstdio>
#include <memory>

#include "synchronisation.h"

namespace {

// Counts the presents of all screens, as a trace does.
std::atomic<uint32_t> nextFrame = 0;

void save(const Pixels& pixels, VkExtent2D extent, uint32_t frame) {
  std::string path = std::string(options().out) + "/frame-" + std::to_string(frame) + ".ppm";
  for (size_t slash = 0; (slash = path.find('/', slash + 1)) != path.npos;) mkdir(path.substr(0, slash).c_str(), 0777);
  std::string bytes = "P6\n" + std::to_string(extent.width) + " " + std::to_string(extent.height) + "\n255\n";
  for (uint32_t pixel : pixels) bytes += {char(pixel >> 16), char(pixel >> 8), char(pixel)};
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "wb"), std::fclose);
  if (!file || std::fwrite(bytes.data(), bytes.size(), 1, file.get()) != 1 || std::fflush(file.get()) != 0) {
    fail("cannot write " + path);
  }
}

void compare(const Pixels& seen, VkExtent2D extent, Words expected, uint32_t frame) {
  for (uint32_t i = 0; i < seen.size(); i++) {
    const uint32_t x = i % extent.width, y = i / extent.width, wanted = expected[y * kSide + x] & 0xffffff;
    if (seen[i] == wanted) continue;
    char message[96];
    std::snprintf(message, sizeof message, "frame %u shows %06x at (%u, %u), not %06x", frame, seen[i], x, y, wanted);
    fail(message);
  }
}

}  // namespace

Screen::Screen(const Gpu& gpu, void (*adjust)(VkSwapchainCreateInfoKHR&))
    : gpu_(gpu), adjust_(adjust), commands_(gpu), fence_(makeFence(gpu)) {
  const VkXcbSurfaceCreateInfoKHR info{S_TYPE(XCB_SURFACE_CREATE_INFO_KHR), .connection = window_.connection,
                                       .window = window_.id};
  CHECK(vkCreateXcbSurfaceKHR(gpu.instance, &info, nullptr, &surface_));
  VkBool32 supported = false;
  CHECK(vkGetPhysicalDeviceSurfaceSupportKHR(gpu.physical, 0, surface_, &supported));
  if (!supported) unsupported("presentation to this display");
  createSwapchain();
}

Screen::~Screen() {
  CHECK(vkDeviceWaitIdle(gpu_));
  swapchain_.reset();
  vkDestroySurfaceKHR(gpu_.instance, surface_, nullptr);
}

void Screen::createSwapchain() {
  VkSurfaceCapabilitiesKHR capabilities;
  CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu_.physical, surface_, &capabilities));
  VkSwapchainCreateInfoKHR info{
      S_TYPE(SWAPCHAIN_CREATE_INFO_KHR), .surface = surface_,
      // The spare one lets a case hold two images.
      .minImageCount = capabilities.minImageCount + 1, .imageFormat = kFormat, .imageExtent = window_.extent,
      .imageArrayLayers = 1, .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
      .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR, .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
      .presentMode = VK_PRESENT_MODE_FIFO_KHR, .oldSwapchain = swapchain_};
  if (adjust_) adjust_(info);
  swapchain_ = gpu_.create(vkCreateSwapchainKHR, vkDestroySwapchainKHR, info);
  uint32_t count = 0;
  CHECK(vkGetSwapchainImagesKHR(gpu_, swapchain_, &count, nullptr));
  images.resize(count);
  CHECK(vkGetSwapchainImagesKHR(gpu_, swapchain_, &count, images.data()));
  ready_.clear();
  drawn_.clear();
  for (uint32_t i = 0; i < count; i++) {
    ready_.push_back(makeSemaphore(gpu_));
    drawn_.push_back(makeSemaphore(gpu_));
  }
}

void Screen::resize(VkExtent2D size, bool passOldSwapchain) {
  CHECK(vkDeviceWaitIdle(gpu_));
  if (!passOldSwapchain) swapchain_.reset();
  window_.resize(size);
  createSwapchain();
}

VkCommandBuffer Screen::cmd() {
  if (!std::exchange(recording_, true)) commands_.begin(VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);
  return commands_;
}

void Screen::acquire() {
  Acquired next{.ready = ready_[acquires_++ % ready_.size()]};
  CHECK(vkAcquireNextImageKHR(gpu_, swapchain_, kPatience, next.ready, nullptr, &next.index));
  held_.push_back(next);
}

uint32_t Screen::target() {
  if (held_.empty()) acquire();
  return held_.front().index;
}

VkImage Screen::beginCopy() {
  const VkImage image = images[target()];
  transition(cmd(), image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
  return image;
}

void Screen::show(VkBuffer source, Words expected, VkDeviceSize offset) {
  const VkImage image = beginCopy();
  const VkBufferImageCopy region{offset,      kSide, kSide,
                                 kColorLayer, {},    {window_.extent.width, window_.extent.height, 1}};
  vkCmdCopyBufferToImage(cmd(), source, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
  present(VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, expected);
}

void Screen::show(Image& source, Words expected) {
  const VkImage image = beginCopy();
  source.moveTo(cmd(), VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
  const VkImageCopy region{kColorLayer, {}, kColorLayer, {}, {window_.extent.width, window_.extent.height, 1}};
  vkCmdCopyImage(cmd(), source, source.layout, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
  present(VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, expected);
}

void Screen::present(VkImageLayout layout, Words expected) {
  const uint32_t index = target(), frame = nextFrame++;
  if (layout != VK_IMAGE_LAYOUT_PRESENT_SRC_KHR)
    transition(cmd(), images[index], layout, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  commands_.end();
  recording_ = false;
  submit(gpu_, {.commands = commands_, .wait = held_.front().ready, .signal = drawn_[index], .fence = fence_});
  held_.pop_front();

  const bool watched = alwaysWatch || !expected.empty() || options().out;
  const Pixels before = watched ? window_.read() : Pixels();
  const VkPresentInfoKHR info{S_TYPE(PRESENT_INFO_KHR),
                              .waitSemaphoreCount = 1,
                              .pWaitSemaphores = drawn_[index].address(),
                              .swapchainCount = 1,
                              .pSwapchains = swapchain_.address(),
                              .pImageIndices = &index};
  CHECK(vkQueuePresentKHR(gpu_.queue, &info));
  if (watched) {
    // A driver may present from its own thread. No two frames in a row are alike, so a change means it is done.
    Pixels seen;
    pollUntil("the window to show a new picture", [&] { return (seen = window_.read()) != before; });
    if (options().out) save(seen, window_.extent, frame);
    if (!expected.empty()) compare(seen, window_.extent, expected, frame);
  }
  waitAndReset(gpu_, fence_);
}
