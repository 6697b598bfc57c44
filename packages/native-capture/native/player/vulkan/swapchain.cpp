#include "player/vulkan/swapchain.h"

#include "player/vulkan/device-support.h"
#include "player/vulkan/read-picture.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

/** Signals and waits with no commands. They take effect after the queue's earlier work. */
VkResult submitNothing(const Device& device, VkQueue queue, std::span<const VkSemaphore> waits, VkSemaphore signal,
                       VkFence fence) {
  if (waits.empty() && !signal && !fence) return VK_SUCCESS;
  const std::vector<VkPipelineStageFlags> stages(waits.size(), VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
  const VkSubmitInfo submit{
      tagOf<VkSubmitInfo>, nullptr, uint32_t(waits.size()), waits.data(), stages.data(), 0, nullptr,
      signal != nullptr,   &signal};
  return device.vk.vkQueueSubmit(queue, 1, &submit, fence);
}

}  // namespace

Swapchain::Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info)
    : device_(device),
      surface_(info.surface),
      mode_(info.presentMode),
      recordedUsage_(info.imageUsage),
      imageInfo_(plainImage(info.imageFormat, info.imageExtent,
                            info.imageUsage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)) {
  imageInfo_.arrayLayers = info.imageArrayLayers;
  // The program may bind images of its own to the same memory, but an imageless framebuffer allows no added flag.
  if (device.apiVersion >= versionNumber(1, 1) && !device.hasImagelessFramebuffers)
    imageInfo_.flags |= VK_IMAGE_CREATE_ALIAS_BIT;
  if (info.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) {
    imageInfo_.flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
  }
  if (const auto* list = findLink<VkImageFormatListCreateInfo>(info.pNext)) {
    std::ranges::copy(items(list->pViewFormats, list->viewFormatCount), std::back_inserter(viewFormats_));
    formatList_.viewFormatCount = viewFormats_.size();
    formatList_.pViewFormats = viewFormats_.data();
    imageInfo_.pNext = &formatList_;
  }
  if (info.imageSharingMode == VK_SHARING_MODE_CONCURRENT) {
    std::ranges::copy(items(info.pQueueFamilyIndices, info.queueFamilyIndexCount), std::back_inserter(families_));
    imageInfo_.sharingMode = info.imageSharingMode;
    imageInfo_.queueFamilyIndexCount = families_.size();
    imageInfo_.pQueueFamilyIndices = families_.data();
    device.queueMap.translateSharing(imageInfo_.sharingMode, imageInfo_.queueFamilyIndexCount, families_.data());
  }
  if (device.foreign) requireImageSupport(device, imageInfo_);
}

Swapchain::~Swapchain() {
  for (const OwnImage& image : images_) device_.resources.erase(VkImage(image.handle));
}

const OwnImage& Swapchain::image(uint32_t index) {
  constexpr uint32_t kMostImages = 256;
  if (index >= kMostImages) throw CallError("no swapchain has an image " + std::to_string(index));
  while (index >= images_.size()) {
    const VkImage made = images_.emplace_back(device_, imageInfo_).handle;
    device_.resources[made] = {.image = imageInfo_, .recordedUsage = recordedUsage_};
  }
  return images_[index];
}

void Swapchain::present(VkQueue queue, uint32_t index, bool wantsScreenshot) {
  const Session& session = device_.session;
  const ImageSlice slice{image(index).handle,
                         device_.layout(VK_IMAGE_LAYOUT_PRESENT_SRC_KHR),
                         imageInfo_.format,
                         {imageInfo_.extent.width, imageInfo_.extent.height}};
  if (wantsScreenshot) readPicture(device_, queue, slice, VK_SAMPLE_COUNT_1_BIT, &Session::screenshot);
  if (session.options.display == DisplayServer::none || session.call.setup) return;
  std::unique_ptr<Screen>& screen = device_.screens[surface_];
  if (!screen) screen = std::make_unique<Screen>(device_, slice.extent);
  screen->show(queue, slice, mode_);
}

void Swapchain::markPresent(VkQueue queue, uint64_t id) {
  while (!presents_.empty() && presents_.begin()->second.reached())
    finishedPresent_ = presents_.extract(presents_.begin()).key();
  presents_.try_emplace(id, device_, queue);
}

void Swapchain::waitForPresent(uint64_t id) const {
  const auto found = presents_.lower_bound(id);
  if (id > finishedPresent_ && found != presents_.end()) found->second.wait("a present");
}

void Player::showPostponed() {
  if (!postponed) return;
  const Postponed frame = *std::exchange(postponed, std::nullopt);
  session.catchUp(frame.call, [&] {
    for (const auto& [swapchain, index] : frame.images) {
      Swapchain::of(*frame.device, swapchain).present(frame.queue, index, frame.wantsScreenshot);
    }
  });
}

VkResult instead::vkCreateSharedSwapchainsKHR(Player& player, VkDevice, uint32_t swapchainCount,
                                              const VkSwapchainCreateInfoKHR* pCreateInfos, const void*,
                                              VkSwapchainKHR* pSwapchains, VkResult recorded) {
  Device& device = player.device();
  const auto infos = items(pCreateInfos, swapchainCount);
  const auto handles = items(pSwapchains, swapchainCount);
  for (size_t at = 0; at < swapchainCount; at++)
    device.swapchains[handles[at]] = std::make_unique<Swapchain>(device, infos[at]);
  return recorded;
}

VkResult instead::vkCreateSwapchainKHR(Player& player, VkDevice handle, const VkSwapchainCreateInfoKHR* pCreateInfo,
                                       const void*, VkSwapchainKHR* pSwapchain, VkResult recorded) {
  return vkCreateSharedSwapchainsKHR(player, handle, 1, pCreateInfo, nullptr, pSwapchain, recorded);
}

void instead::vkDestroySwapchainKHR(Player& player, VkDevice, VkSwapchainKHR swapchain, const void*) {
  if (!swapchain) return;
  Device& device = player.device();
  player.showPostponed();
  for (const uint64_t id : Swapchain::of(device, swapchain).imageIds) player.objects.remove(id);
  device.swapchains.erase(swapchain);
}

void instead::vkDestroySurfaceKHR(Player& player, VkInstance, VkSurfaceKHR surface, const void*) {
  for (const auto& device : player.devices) device->screens.erase(surface);
}

VkResult instead::vkGetSwapchainImagesKHR(Player& player, VkDevice, VkSwapchainKHR handle, uint32_t* pCount,
                                          VkImage* pImages, VkResult recorded) {
  Swapchain& swapchain = Swapchain::of(player.device(), handle);
  for (uint32_t index = 0; pImages && index < *pCount; index++) pImages[index] = swapchain.image(index).handle;
  for (const Player::Output& image : player.outputs) swapchain.imageIds.insert(image.id);
  return recorded;
}

VkResult instead::vkAcquireNextImageKHR(Player& player, VkDevice, VkSwapchainKHR swapchain, uint64_t,
                                        VkSemaphore semaphore, VkFence fence, uint32_t* pImageIndex,
                                        VkResult recorded) {
  Device& device = player.device();
  Swapchain::of(device, swapchain);
  if (recorded == VK_TIMEOUT || recorded == VK_NOT_READY) return recorded;
  const auto& postponed = player.postponed;
  if (postponed && (!postponed->device->timelines.blockWork() ||
                    std::ranges::count(postponed->images, std::pair(swapchain, *pImageIndex)))) {
    player.showPostponed();
  }
  // The program may wait for the fence before it unblocks the queue.
  if (fence && device.timelines.blockWork()) device.excusedFences.insert(std::exchange(fence, nullptr));
  return submitNothing(device, device.presentQueue, {}, semaphore, fence);
}

VkResult instead::vkAcquireNextImage2KHR(Player& player, VkDevice handle, const VkAcquireNextImageInfoKHR* pInfo,
                                         uint32_t* pImageIndex, VkResult recorded) {
  return vkAcquireNextImageKHR(player, handle, pInfo->swapchain, pInfo->timeout, pInfo->semaphore, pInfo->fence,
                               pImageIndex, recorded);
}

VkResult instead::vkQueuePresentKHR(Player& player, VkQueue queue, const VkPresentInfoKHR* pInfo, VkResult recorded) {
  // These failures queue nothing. After any other, such as a swapchain that is out of date, the waits still happen.
  if (recorded == VK_ERROR_OUT_OF_HOST_MEMORY || recorded == VK_ERROR_OUT_OF_DEVICE_MEMORY) return recorded;
  Device& device = player.device();
  device.presentQueue = queue;
  succeed(submitNothing(device, queue, items(pInfo->pWaitSemaphores, pInfo->waitSemaphoreCount), nullptr, nullptr),
          "waiting to present");
  const auto swapchains = items(pInfo->pSwapchains, pInfo->swapchainCount);
  const auto indices = items(pInfo->pImageIndices, pInfo->swapchainCount);
  player.showPostponed();
  Session& session = player.session;
  Player::Postponed& frame =
      player.postponed.emplace(Player::Postponed{&device, queue, {}, session.call, session.wantsScreenshot()});
  for (size_t at = 0; at < swapchains.size(); at++) frame.images.emplace_back(swapchains[at], indices[at]);
  if (device.timelines.blockWork()) {
    session.holdMessages();
  } else {
    player.showPostponed();
  }
  if (const auto* link = findLink<VkPresentIdKHR>(pInfo->pNext); link && link->pPresentIds) {
    for (size_t at = 0; at < std::min<size_t>(link->swapchainCount, swapchains.size()); at++) {
      if (const uint64_t id = link->pPresentIds[at]) Swapchain::of(device, swapchains[at]).markPresent(queue, id);
    }
  }
  if (const auto* link = findLink<VkSwapchainPresentFenceInfoEXT>(pInfo->pNext)) {
    for (const VkFence fence : items(link->pFences, link->swapchainCount)) {
      succeed(submitNothing(device, queue, {}, nullptr, fence), "signalling a present's fence");
    }
  }
  return recorded;
}

}  // namespace carbon::vulkan
