#pragma once

#include <unordered_map>
#include <unordered_set>

#include "player/api-player.h"
#include "player/vulkan/allocation.h"
#include "player/vulkan/arguments.h"
#include "player/vulkan/chain-editing.h"
#include "player/vulkan/instance.h"
#include "player/vulkan/queue-map.h"
#include "player/vulkan/resource.h"
#include "player/vulkan/results.h"
#include "player/vulkan/timelines.h"

namespace carbon::vulkan {

class Screen;
class Swapchain;

/** How long to wait for what may never happen. */
constexpr std::chrono::milliseconds kPatience{500};

/** The layout in which the player hands a descriptor template its data. */
struct DescriptorTemplate {
  std::vector<VkDescriptorUpdateTemplateEntry> entries;
  size_t size = 0;
};

/** A logical device and what the player knows of its objects, by their real handles. */
struct Device {
  explicit Device(Session& session);
  ~Device();

  /** The family, on this device, of one of its queues. */
  uint32_t familyOf(VkQueue queue) const { return stateOf(queueFamilies, queue, "queue"); }
  Allocation& allocation(VkDeviceMemory memory) { return stateOf(allocations, memory, "memory"); }
  /** A device with no swapchains has no layout for presenting. */
  VkImageLayout layout(VkImageLayout recorded) const {
    return recorded == VK_IMAGE_LAYOUT_PRESENT_SRC_KHR && !hasSwapchains ? VK_IMAGE_LAYOUT_GENERAL : recorded;
  }
  /** Makes a queue or a command buffer that did not come through the loader fit for the layers below. */
  void adopt(void* dispatchable) const {
    if (setLoaderData) succeed(setLoaderData(handle, dispatchable), "preparing an object for the loader");
  }

  VkMemoryRequirements needsOf(VkBuffer buffer) const {
    VkMemoryRequirements needs{};
    vk.vkGetBufferMemoryRequirements(handle, buffer, &needs);
    return needs;
  }
  VkMemoryRequirements needsOf(VkImage image) const {
    VkMemoryRequirements needs{};
    vk.vkGetImageMemoryRequirements(handle, image, &needs);
    return needs;
  }

  /** Waits no longer than the options allow. */
  void waitFor(std::span<const VkFence> fences, bool all, const char* what) const;
  /** Waits for the work on a queue, and returns false if that takes longer than `limit`. */
  bool drain(VkQueue queue, std::chrono::nanoseconds limit) const;

  void forgetResets(const void* object) {
    resetByDevice.erase(object);
    resetByThread.erase(object);
  }

  /** What `map` holds for an object. Throws if that is nothing. */
  template <class Map>
  static auto stateOf(Map& map, typename Map::key_type key, const char* what) -> decltype((map.begin()->second)) {
    const auto found = map.find(key);
    if (found == map.end())
      throw CallError(std::string("its ") + what + " is not one that the trace made on this device");
    return found->second;
  }

  Session& session;
  VkDevice handle = nullptr;
  /** Objects outlive a destroyed device in the table of ids, and must not reach the driver. */
  bool alive = true;
  DeviceTable vk;

  /** Null inside a recorded program, whose devices the player only borrows. */
  Instance* instance = nullptr;
  VkPhysicalDevice physical = nullptr;
  VkResult (*setLoaderData)(VkDevice, void*) = nullptr;
  Hardware recorded, real;
  uint32_t apiVersion = 0;
  /** Another device or driver made the recording. */
  bool foreign = false;
  bool hasSwapchains = true;
  bool hasFrameBoundaries = false;
  bool hasImagelessFramebuffers = false;
  /** The driver gives buffers their recorded addresses, by `bufferDeviceAddressCaptureReplay`. */
  bool pinsAddresses = false;

  QueueMap queueMap;
  /** How many queues each real family was created with. */
  std::unordered_map<uint32_t, uint32_t> queueCounts;
  std::unordered_map<VkQueue, uint32_t> queueFamilies;
  /** The queue that presented last, or else the first. */
  VkQueue presentQueue = nullptr;
  /** The recorded family of each command pool, if families are translated. */
  std::unordered_map<VkCommandPool, uint32_t> poolFamilies;

  /** Fences of `QueueMarks` that are gone, which the device has yet to signal. */
  std::vector<VkFence> retiredFences;

  AddressMap addresses;
  std::unordered_map<VkDeviceMemory, Allocation> allocations;
  std::unordered_map<void*, Resource> resources;
  std::unordered_map<VkSwapchainKHR, std::unique_ptr<Swapchain>> swapchains;
  std::unordered_map<VkSurfaceKHR, std::unique_ptr<Screen>> screens;
  std::unordered_map<VkDescriptorUpdateTemplate, DescriptorTemplate> templates;
  std::unordered_map<VkQueryPool, VkQueryPoolCreateInfo> queryPools;
  Timelines timelines;
  /** Fences of acquires that count as signalled, because a blocked queue could not signal them. */
  std::unordered_set<VkFence> excusedFences;
  /** Events that the program last knew to be set. */
  std::unordered_set<VkEvent> setEvents;
  /** Events that a command waits for the host to set. */
  std::unordered_set<VkEvent> eventsAwaitedFromHost;
  /** Events and query pools that a command resets. */
  std::unordered_set<const void*> resetByDevice;
  /** For each event, fence and query pool, the recorded thread that last reset it. */
  std::unordered_map<const void*, uint64_t> resetByThread;
};

/** An object that the player made for itself. */
template <class Handle>
class Owned {
 public:
  using Destroy = void (*)(VkDevice, Handle, const void*);

  template <class Info>
  Owned(const Device& device, VkResult (*create)(VkDevice, const Info*, const void*, Handle*), Destroy destroy,
        const Info& info)
      : device_(device.handle), destroy_(destroy) {
    succeed(required(create)(device_, &info, nullptr, &handle_), "making an object for the player's own use");
  }
  Owned(const Owned&) = delete;
  ~Owned() {
    if (handle_) destroy_(device_, handle_, nullptr);
  }

  operator Handle() const { return handle_; }
  const Handle* address() const { return &handle_; }
  /** Leaves the object alive, because the device may still use it. */
  void abandon() { handle_ = nullptr; }

 private:
  VkDevice device_;
  Destroy destroy_;
  Handle handle_ = nullptr;
};

inline Owned<VkFence> makeFence(const Device& device) {
  return {device, device.vk.vkCreateFence, device.vk.vkDestroyFence, tagged<VkFenceCreateInfo>()};
}

}  // namespace carbon::vulkan
