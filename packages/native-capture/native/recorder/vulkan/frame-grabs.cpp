#include <optional>

#include "recorder/frame-grab.h"
#include "recorder/live/ranges.h"
#include "recorder/log.h"
#include "recorder/vulkan/external-sync.h"
#include "recorder/vulkan/image-reader.h"
#include "recorder/vulkan/swapchains.h"
#include "recorder/vulkan/two-calls.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

struct PixelLayout {
  Picture::Order order;
  bool tenBits;
};

std::optional<PixelLayout> layoutOf(VkFormat format) {
  switch (format) {
    case VK_FORMAT_R8G8B8A8_UNORM:
    case VK_FORMAT_R8G8B8A8_SRGB:
    case VK_FORMAT_A8B8G8R8_UNORM_PACK32:
    case VK_FORMAT_A8B8G8R8_SRGB_PACK32:
      return {{Picture::rgba, false}};
    case VK_FORMAT_B8G8R8A8_UNORM:
    case VK_FORMAT_B8G8R8A8_SRGB:
      return {{Picture::bgra, false}};
    case VK_FORMAT_A2B10G10R10_UNORM_PACK32:
      return {{Picture::rgba, true}};
    case VK_FORMAT_A2R10G10B10_UNORM_PACK32:
      return {{Picture::bgra, true}};
    default:
      return {};
  }
}

void narrowToEightBits(uint8_t* pixels, size_t count) {
  for (uint8_t* pixel = pixels; pixel < pixels + 4 * count; pixel += 4) {
    uint32_t packed;
    memcpy(&packed, pixel, sizeof packed);
    for (uint32_t channel = 0; channel < 3; channel++)
      pixel[channel] = uint8_t(((packed >> 10 * channel & 1023) * 255 + 511) / 1023);
  }
}

bool canCopy(const Device& owner, uint32_t family) {
  constexpr VkQueueFlags kCopies = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
  return family < owner.families.size() && owner.families[family].queueFlags & kCopies;
}

/** Returns why it could not, or null. */
const char* grab(Device& owner, VkQueue queue, const VkPresentInfoKHR& info, uint32_t at) {
  const auto* swapchain = owner.stateOf<SwapchainState>(Kind::VkSwapchainKHR, info.pSwapchains[at]);
  // A program that binds images of its own to the swapchain need not ask for these.
  std::vector<VkImage> images;
  listAll(images, owner.vk.vkGetSwapchainImagesKHR, owner.handle, info.pSwapchains[at]);
  if (!swapchain || !swapchain->readable || info.pImageIndices[at] >= images.size())
    return "its image cannot be copied";
  const std::optional<PixelLayout> layout = layoutOf(swapchain->format);
  if (!layout) return "its format has neither 8 nor 10 bits a channel";
  const HandleTable::Entry* entry = owner.entryOf(Kind::VkQueue, queue);
  if (!entry || !canCopy(owner, entry->flags)) return "its queue cannot copy";
  ImageReader reader(owner, entry->flags);
  const auto [width, height] = swapchain->extent;
  uint8_t* pixels = reader.read(queue, {info.pWaitSemaphores, info.waitSemaphoreCount}, images[info.pImageIndices[at]],
                                swapchain->extent);
  if (!pixels) return "the driver refused the copy";
  if (layout->tenBits) narrowToEightBits(pixels, size_t(width) * height);
  recordFrameGrab({width, height, pixels, ptrdiff_t(4) * width, layout->order});
  return nullptr;
}

}  // namespace

// A queue's entry keeps its family in `flags`.
void after::vkGetDeviceQueue(Device& owner, VkDevice, uint32_t family, uint32_t, VkQueue* queue) {
  if (HandleTable::Entry* entry = owner.entryOf(Kind::VkQueue, *queue)) entry->flags = family;
  if (owner.external) owner.external->noteQueue(*queue);
}

void after::vkGetDeviceQueue2(Device& owner, VkDevice device, const VkDeviceQueueInfo2* info, VkQueue* queue) {
  after::vkGetDeviceQueue(owner, device, info->queueFamilyIndex, info->queueIndex, queue);
}

void before::vkQueuePresentKHR(Device& owner, VkQueue queue, const VkPresentInfoKHR* info) {
  pauseBeforeSubmit();
  if (owner.external) owner.external->beforePresent(queue, *info);
  for (uint32_t at = 0; grabsThisFrame() && at < info->swapchainCount; at++) {
    const char* obstacle = grab(owner, queue, *info, at);
    if (static std::atomic<bool> said; obstacle && !said.exchange(true))
      logWarning(std::string("a frame is not grabbed: ") + obstacle);
  }
}

}  // namespace carbon::vulkan
