#pragma once

#include "gpu.h"
#include "pixels.h"

inline constexpr VkBufferUsageFlags kBufferUsage =
    VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;

// Host-visible and coherent.
Owned<VkDeviceMemory> allocate(const Gpu& gpu, VkMemoryRequirements requirements, const void* next = nullptr);
std::span<uint32_t> mapWords(const Gpu& gpu, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize bytes);

// With no memory bound.
Owned<VkBuffer> makeBuffer(const Gpu& gpu, VkDeviceSize bytes = kBytes, VkBufferUsageFlags usage = kBufferUsage,
                           const void* next = nullptr);
VkMemoryRequirements requirementsOf(const Gpu& gpu, VkBuffer buffer);

// A buffer with memory of its own. `usage` adds to kBufferUsage.
struct Buffer {
  // Not mapped, and its contents are undefined.
  explicit Buffer(const Gpu& gpu, VkDeviceSize bytes = kBytes, VkBufferUsageFlags usage = 0,
                  const void* next = nullptr);
  // Filled through a mapping that stays.
  Buffer(const Gpu& gpu, Words contents, VkBufferUsageFlags usage = 0);

  operator VkBuffer() const { return handle; }

  Owned<VkDeviceMemory> memory;
  Owned<VkBuffer> handle;
  std::span<uint32_t> words;
  // Set when the usage asks for it.
  VkDeviceAddress address = 0;
};

// Each ends with a barrier. Offsets and counts are in words.
void copyWords(VkCommandBuffer cmd, VkBuffer from, VkBuffer to, size_t count = kWords, size_t fromWord = 0,
               size_t toWord = 0);
void fillWords(VkCommandBuffer cmd, VkBuffer buffer, uint32_t value, size_t count = kWords, size_t firstWord = 0);
