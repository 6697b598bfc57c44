// Allocations, and what the host writes to them and reads from them.
#include "core/hash.h"
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

bool haveSameTypes(const VkPhysicalDeviceMemoryProperties& a, const VkPhysicalDeviceMemoryProperties& b) {
  return std::ranges::equal(items(a.memoryTypes, a.memoryTypeCount), items(b.memoryTypes, b.memoryTypeCount), {},
                            &VkMemoryType::propertyFlags, &VkMemoryType::propertyFlags);
}

/** Memory can be dedicated only to a resource that needs just its size and allows its type. */
bool canDedicate(const Device& device, const VkMemoryDedicatedAllocateInfo& to, const VkMemoryAllocateInfo& info) {
  VkMemoryRequirements needs{};
  if (to.buffer) needs = device.needsOf(to.buffer);
  if (to.image) needs = device.needsOf(to.image);
  return needs.size == info.allocationSize && needs.memoryTypeBits >> info.memoryTypeIndex & 1;
}

void unpin(VkMemoryAllocateInfo& info) {
  removeLinks<VkMemoryOpaqueCaptureAddressAllocateInfo>(&info);
  if (auto* flags = findLink<VkMemoryAllocateFlagsInfo>(info.pNext)) {
    flags->flags &= ~VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
  }
}

bool hashesTo(Bytes bytes, uint64_t hash) { return readBackHash(bytes.start, bytes.size) == hash; }

}  // namespace

VkResult instead::vkAllocateMemory(Player& player, VkDevice handle, const VkMemoryAllocateInfo* pAllocateInfo,
                                   const void*, VkDeviceMemory* pMemory, VkResult recorded) {
  // Some drivers answer a size of 0 with success and no memory.
  if (player.outputs.empty()) return recorded;
  Device& device = player.device();
  VkMemoryAllocateInfo& info = editable(pAllocateInfo);
  const uint64_t recordedSize = info.allocationSize;
  // A driver with one type of memory may ignore the index.
  if (device.recorded.memory.memoryTypeCount == 1) info.memoryTypeIndex = 0;
  if (info.memoryTypeIndex >= device.recorded.memory.memoryTypeCount) {
    throw FatalError("the device has no memory type " + std::to_string(info.memoryTypeIndex));
  }
  const VkMemoryPropertyFlags flags = device.recorded.memory.memoryTypes[info.memoryTypeIndex].propertyFlags;
  if (!haveSameTypes(device.recorded.memory, device.real.memory)) {
    info.memoryTypeIndex = nearestMemoryType(device.real.memory, ~0u, flags);
  }
  // The trace holds the contents of memory that was imported, and nobody takes what was exported.
  keepOnlyLinks<VkMemoryAllocateFlagsInfo, VkMemoryDedicatedAllocateInfo, VkMemoryPriorityAllocateInfoEXT,
                VkMemoryOpaqueCaptureAddressAllocateInfo>(&info);
  const auto* dedication = findLink<VkMemoryDedicatedAllocateInfo>(info.pNext);
  // The address past its last buffer must not be the next allocation's first, or it could not be translated back.
  const auto* allocateFlags = findLink<VkMemoryAllocateFlagsInfo>(info.pNext);
  const bool spaced =
      !device.pinsAddresses && allocateFlags && allocateFlags->flags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT;
  const bool dedicated = dedication && !(spaced && dedication->buffer) && canDedicate(device, *dedication, info);
  if (!dedicated) removeLinks<VkMemoryDedicatedAllocateInfo>(&info);
  if (!device.pinsAddresses) unpin(info);
  // Room for the last buffer, if this device rounds its size further up.
  constexpr uint64_t kSlack = 4096;
  if ((device.foreign || spaced) && !dedicated) info.allocationSize = std::max(recordedSize, recordedSize + kSlack);

  VkResult result = device.vk.vkAllocateMemory(handle, &info, nullptr, pMemory);
  if (result == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS) {
    removeLinks<VkMemoryOpaqueCaptureAddressAllocateInfo>(&info);
    result = device.vk.vkAllocateMemory(handle, &info, nullptr, pMemory);
  }
  if (result == VK_ERROR_OUT_OF_DEVICE_MEMORY && info.allocationSize > recordedSize) {
    info.allocationSize = recordedSize;
    result = device.vk.vkAllocateMemory(handle, &info, nullptr, pMemory);
  }
  if (result < 0) return result;
  Allocation& allocation =
      device.allocations.try_emplace(*pMemory, device, *pMemory, info, recordedSize, flags).first->second;
  if (allocateFlags) allocation.allocateFlags = allocateFlags->flags;
  return result;
}

void instead::vkFreeMemory(Player& player, VkDevice handle, VkDeviceMemory memory, const void*) {
  Device& device = player.device();
  const auto found = device.allocations.find(memory);
  if (found == device.allocations.end()) return device.vk.vkFreeMemory(handle, memory, nullptr);
  // Its resources may be destroyed later.
  const auto release = [](Resource& resource) { resource.memory = nullptr, resource.dedicated = nullptr; };
  for (const auto& [resource, range] : found->second.residents) release(device.resources[resource]);
  for (const auto& dedicated : found->second.dedicatedAllocations) {
    for (void* resource : dedicated->users) release(device.resources[resource]);
  }
  device.allocations.erase(found);
}

void instead::carbonWriteMemory(Player& player, VkDevice, VkDeviceMemory memory, VkDeviceSize offset, uint32_t runsSize,
                                const void* runs, uint32_t dataSize, const void* data) {
  Device& device = player.device();
  Allocation& allocation = device.allocation(memory);
  Decoder contents(bytesAt(data, data ? dataSize : 0));
  const auto write = [&](uint64_t size) {
    const Range range = allocation.mappedRange(offset, size);
    allocation.write(range, contents.take(size).start, device.addresses);
    offset = range.end;
  };
  if (!runs || !runsSize) return write(dataSize);
  for (Decoder layout(bytesAt(runs, runsSize)); layout.left(); write(layout.u64())) offset += layout.u64();
}

void instead::carbonReadMemory(Player& player, VkDevice, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                               uint64_t hash) {
  if (!player.session.options.check) return;
  Device& device = player.device();
  // The device was idle, but the wait that told the program so may come just after this call.
  vkDeviceWaitIdle(player, device.handle, VK_SUCCESS);
  const Allocation& allocation = device.allocation(memory);
  const Range range = allocation.mappedRange(offset, size);
  std::vector<uint8_t> scratch;
  bool same = hashesTo(allocation.read(range, scratch), hash);
  if (!same && device.addresses.translates()) {
    scratch = allocation.readAsRecorded(range, device.addresses);
    same = hashesTo({scratch.data(), scratch.size()}, hash);
  }
  player.session.checked(
      same, "what the program read from the " + std::to_string(size) + " bytes at offset " + std::to_string(offset));
}

void instead::carbonFetchMemory(Player& player, VkDevice, VkDeviceMemory memory, VkDeviceSize offset,
                                VkDeviceSize size) {
  Device& device = player.device();
  const Allocation& allocation = device.allocation(memory);
  const Range range = allocation.mappedRange(offset, size);
  std::vector<uint8_t> scratch;
  if (!device.addresses.translates()) return player.session.fetched(allocation.read(range, scratch));
  scratch = allocation.readAsRecorded(range, device.addresses);
  player.session.fetched({scratch.data(), scratch.size()});
}

VkResult instead::vkCopyImageToMemory(Player& player, VkDevice handle, const VkCopyImageToMemoryInfo* pInfo, VkResult) {
  const VkResult result = required(player.device().vk.vkCopyImageToMemory)(handle, pInfo);
  const auto regions = items(pInfo->pRegions, pInfo->regionCount);
  std::vector<uint64_t>& hashes = player.hostCopyHashes[player.session.call.thread];
  hashes.clear();
  for (size_t at = 0; at < regions.size() && at < player.hostCopySizes.size(); at++) {
    hashes.push_back(readBackHash(regions[at].pHostPointer, player.hostCopySizes[at]));
  }
  return result;
}

void instead::carbonReadHostCopy(Player& player, VkDevice, uint32_t region, uint64_t hash) {
  if (!player.session.options.check) return;
  const std::vector<uint64_t>& hashes = player.hostCopyHashes[player.session.call.thread];
  if (region >= hashes.size()) throw CallError("no copy from an image comes before it");
  player.session.checked(hashes[region] == hash, "region " + std::to_string(region) + " of the image");
}

}  // namespace carbon::vulkan
