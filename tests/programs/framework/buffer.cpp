#include "buffer.h"

#include "commands.h"

Owned<VkDeviceMemory> allocate(const Gpu& gpu, VkMemoryRequirements requirements, const void* next) {
  constexpr VkMemoryPropertyFlags kWanted = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  VkPhysicalDeviceMemoryProperties memory;
  vkGetPhysicalDeviceMemoryProperties(gpu.physical, &memory);
  for (uint32_t type = 0; type < memory.memoryTypeCount; type++) {
    if (requirements.memoryTypeBits >> type & 1 && (memory.memoryTypes[type].propertyFlags & kWanted) == kWanted) {
      return gpu.create(
          vkAllocateMemory, vkFreeMemory,
          {S_TYPE(MEMORY_ALLOCATE_INFO), .pNext = next, .allocationSize = requirements.size, .memoryTypeIndex = type});
    }
  }
  unsupported("host-coherent memory for a resource");
}

std::span<uint32_t> mapWords(const Gpu& gpu, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize bytes) {
  void* data = kGarbage;
  CHECK(vkMapMemory(gpu, memory, offset, bytes, 0, &data));
  return {static_cast<uint32_t*>(data), bytes / 4};
}

Owned<VkBuffer> makeBuffer(const Gpu& gpu, VkDeviceSize bytes, VkBufferUsageFlags usage, const void* next) {
  return gpu.create(vkCreateBuffer, vkDestroyBuffer,
                    {S_TYPE(BUFFER_CREATE_INFO), .pNext = next, .size = bytes, .usage = usage});
}

VkMemoryRequirements requirementsOf(const Gpu& gpu, VkBuffer buffer) {
  VkMemoryRequirements requirements;
  vkGetBufferMemoryRequirements(gpu, buffer, &requirements);
  return requirements;
}

Buffer::Buffer(const Gpu& gpu, VkDeviceSize bytes, VkBufferUsageFlags usage, const void* next)
    : handle(makeBuffer(gpu, bytes, kBufferUsage | usage, next)) {
  const bool addressed = usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  const VkMemoryAllocateFlagsInfo flags{S_TYPE(MEMORY_ALLOCATE_FLAGS_INFO),
                                        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  memory = allocate(gpu, requirementsOf(gpu, handle), addressed ? &flags : nullptr);
  CHECK(vkBindBufferMemory(gpu, handle, memory, 0));
  const VkBufferDeviceAddressInfo info{S_TYPE(BUFFER_DEVICE_ADDRESS_INFO), .buffer = handle};
  if (addressed) address = vkGetBufferDeviceAddress(gpu, &info);
}

Buffer::Buffer(const Gpu& gpu, Words contents, VkBufferUsageFlags usage) : Buffer(gpu, contents.size_bytes(), usage) {
  words = mapWords(gpu, memory, 0, contents.size_bytes());
  store(words, contents);
}

void copyWords(VkCommandBuffer cmd, VkBuffer from, VkBuffer to, size_t count, size_t fromWord, size_t toWord) {
  const VkBufferCopy region{4 * fromWord, 4 * toWord, 4 * count};
  vkCmdCopyBuffer(cmd, from, to, 1, &region);
  barrier(cmd);
}

void fillWords(VkCommandBuffer cmd, VkBuffer buffer, uint32_t value, size_t count, size_t firstWord) {
  vkCmdFillBuffer(cmd, buffer, 4 * firstWord, 4 * count, value);
  barrier(cmd);
}
