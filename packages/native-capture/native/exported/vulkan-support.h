// Swapchains are plain images, memory that the host can see stays mapped, and device addresses are translated.
#pragma once

#include "api.h"

namespace replay_LABEL {

void check(VkResult result, Where where = Where::current());

/** Leaves out the extensions that this machine lacks. They serve only windows and debugging. */
VkInstance createInstance(const VkInstanceCreateInfo* info);
void destroyInstance(VkInstance instance);
/** The device most like the recorded one. */
VkPhysicalDevice findDevice(VkInstance instance, const char* name, uint32_t vendor, VkPhysicalDeviceType type);
VkDevice createDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info);
void destroyDevice(VkDevice device);
VkQueue getQueue(VkDevice device, uint32_t family, uint32_t index, uint32_t flags = 0);

/** The recorded memory type if it has these properties here, or else the first that does, or that can be mapped. */
uint32_t memoryType(VkDevice device, uint32_t recorded, VkMemoryPropertyFlags properties);
/** Memory that the host can see starts as zeros. */
VkDeviceMemory allocateMemory(VkDevice device, const VkMemoryAllocateInfo* info);
void freeMemory(VkDevice device, VkDeviceMemory memory);
void writeMemory(VkDeviceMemory memory, const Run* runs, size_t count, const uint8_t* bytes);
void readMemory(VkDeviceMemory memory, uint64_t offset, uint64_t size, uint64_t hash, Where where = Where::current());
/** Where vkCopyImageToMemory puts one region. */
void* hostCopy(uint32_t region, size_t size);
void readHostCopy(uint32_t region, uint64_t hash, Where where = Where::current());

void noteAddress(VkBuffer buffer, uint64_t size, VkDeviceAddress recorded, VkDeviceAddress real);
void forgetAddress(VkBuffer buffer);
VkDeviceAddress address(VkDeviceAddress recorded);
/** A copy in which each word that is a recorded address is translated. It lasts until the statement has ended. */
struct WithAddresses {
  WithAddresses(const void* bytes, size_t size);
  ~WithAddresses() { delete[] copy; }
  operator void*() const { return copy; }

  uint8_t* const copy;
};

VkSwapchainKHR createSwapchain(VkDevice device, const VkSwapchainCreateInfoKHR* info);
void destroySwapchain(VkSwapchainKHR swapchain);
VkImage swapchainImage(VkSwapchainKHR swapchain, uint32_t index);
VkDeviceMemory swapchainMemory(VkSwapchainKHR swapchain, uint32_t index);
/** Signals at once, as an acquired image would. */
void signalAcquired(VkDevice device, VkSemaphore semaphore, VkFence fence);
/** Waits for the semaphores and signals the fence, as presenting would. */
void waitToPresent(VkQueue queue, uint32_t count, const VkSemaphore* semaphores, VkFence fence = nullptr);
void showSwapchainImage(uint64_t frame, VkQueue queue, VkSwapchainKHR swapchain, uint32_t index);
/** Notes that the present with this id follows what the queue holds now. */
void markPresent(VkQueue queue, VkSwapchainKHR swapchain, uint64_t id);
void waitForPresent(VkSwapchainKHR swapchain, uint64_t id, Where where = Where::current());

/** What may become of a state that the program saw, before a replay sees it. */
enum class State {
  lasts,
  /** The wait also ends once all submitted work has finished. */
  mayPass,
  /** The same, but that work may be waiting for a later call, so the wait also ends after two seconds. */
  mayPassAndBlock,
};
void waitForEvent(VkDevice device, VkEvent event, VkResult status, State state, Where where = Where::current());
void waitForQueries(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, State state,
                    Where where = Where::current());
void waitForPassingFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all,
                          Where where = Where::current());

/** One layer of one level of an image, or one slice of a volume. `aspects` are all that its format has. */
struct ImageSlice {
  VkImage image;
  VkImageLayout layout;
  VkFormat format;
  VkExtent2D extent;
  VkImageAspectFlags aspects = VK_IMAGE_ASPECT_COLOR_BIT;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  uint32_t level = 0, layer = 0;
  int32_t depth = 0;
};

/** Shows and saves its first aspect. `texelFormat` says how a copy lays that out, in the words of texels.h. */
void showImage(uint64_t frame, VkQueue queue, const ImageSlice& slice, const char* texelFormat);

}  // namespace replay_LABEL
