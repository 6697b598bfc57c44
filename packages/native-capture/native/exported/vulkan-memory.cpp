#include <algorithm>
#include <cstring>
#include <vector>

#include "vulkan-devices.h"

namespace replay_LABEL {
namespace {

struct Translated {
  VkDeviceAddress recorded, real;
};

struct Allocation {
  VkDevice device;
  uint8_t* start;
  uint64_t size;
  bool coherent;
  /** The addresses that the host has written, by offset. Another buffer may come to have the recorded one. */
  std::map<uint64_t, Translated> addresses{};
};

struct BufferPlace {
  VkBuffer buffer;
  VkDeviceAddress recorded, real;
  uint64_t size;
};

std::map<VkDeviceMemory, Allocation> allocations;
std::vector<BufferPlace> places;
std::map<uint32_t, std::vector<uint8_t>> hostCopies;

/** 0 unless `word` lies in a buffer, or just past one. */
VkDeviceAddress convert(uint64_t word, VkDeviceAddress BufferPlace::* from, VkDeviceAddress BufferPlace::* to) {
  VkDeviceAddress pastEnd = 0;
  for (const BufferPlace& place : places) {
    const uint64_t offset = word - place.*from;
    if (offset < place.size) return place.*to + offset;
    if (offset == place.size) pastEnd = place.*to + offset;
  }
  return pastEnd;
}

/** `offset` is that of `bytes` in their memory. `found` is told each word that was an address. */
void convertAll(uint8_t* bytes, size_t size, uint64_t offset, bool toReal, const auto& found) {
  for (size_t at = (0 - offset) % 4; !places.empty() && at + 8 <= size; at += 4) {
    uint64_t word;
    memcpy(&word, bytes + at, 8);
    const uint64_t other = toReal ? convert(word, &BufferPlace::recorded, &BufferPlace::real)
                                  : convert(word, &BufferPlace::real, &BufferPlace::recorded);
    if (!other) continue;
    memcpy(bytes + at, &other, 8);
    found(offset + at, Translated{word, other});
    at += 4;
  }
}

/** A trace holds only the bytes that changed, so a run may begin or end inside an address. */
Run withWholeWords(const Allocation& allocation, Run run) {
  const uint64_t first = run.offset - std::min<uint64_t>(run.offset, 7);
  return {first, std::min(run.offset + run.size + 7, allocation.size) - first};
}

VkMappedMemoryRange atomsOf(VkDeviceMemory memory, const Allocation& allocation, Run run) {
  // No device's nonCoherentAtomSize is larger, and all are powers of two.
  constexpr uint64_t kAtom = 256;
  const uint64_t first = run.offset / kAtom * kAtom;
  const uint64_t end = std::min((run.offset + run.size + kAtom - 1) / kAtom * kAtom, allocation.size);
  return {VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, memory, first, end - first};
}

void invalidate(VkDeviceMemory memory, const Allocation& allocation, Run run) {
  if (allocation.coherent) return;
  check(vkInvalidateMappedMemoryRanges(allocation.device, 1, at(atomsOf(memory, allocation, run))));
}

/** It writes whole atoms, so invalidate the run before changing it, or stale bytes replace what the device wrote. */
void flush(VkDeviceMemory memory, const Allocation& allocation, Run run) {
  if (allocation.coherent) return;
  check(vkFlushMappedMemoryRanges(allocation.device, 1, at(atomsOf(memory, allocation, run))));
}

}  // namespace

uint32_t findMemoryType(VkDevice device, uint32_t allowed, VkMemoryPropertyFlags properties) {
  const VkPhysicalDeviceMemoryProperties& memory = devices.at(device).memory;
  for (uint32_t type = 0; type < memory.memoryTypeCount; type++) {
    if (allowed >> type & 1 && (memory.memoryTypes[type].propertyFlags & properties) == properties) return type;
  }
  fail("the device has no memory of the recorded kind");
}

uint32_t memoryType(VkDevice device, uint32_t recorded, VkMemoryPropertyFlags properties) {
  const VkPhysicalDeviceMemoryProperties& memory = devices.at(device).memory;
  if (recorded < memory.memoryTypeCount && memory.memoryTypes[recorded].propertyFlags == properties) return recorded;
  for (uint32_t type = 0; type < memory.memoryTypeCount; type++) {
    if ((memory.memoryTypes[type].propertyFlags & properties) == properties) return type;
  }
  return findMemoryType(device, ~0u, properties & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT);
}

VkDeviceMemory allocateMemory(VkDevice device, const VkMemoryAllocateInfo* info) {
  VkDeviceMemory memory;
  check(vkAllocateMemory(device, info, nullptr, &memory));
  const VkMemoryPropertyFlags properties = devices.at(device).memory.memoryTypes[info->memoryTypeIndex].propertyFlags;
  if (!(properties & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) return memory;
  void* start;
  check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &start));
  memset(start, 0, info->allocationSize);
  const bool coherent = properties & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  allocations[memory] = {device, static_cast<uint8_t*>(start), info->allocationSize, coherent};
  flush(memory, allocations[memory], {0, info->allocationSize});
  return memory;
}

void freeMemory(VkDevice device, VkDeviceMemory memory) {
  allocations.erase(memory);
  vkFreeMemory(device, memory, nullptr);
}

const uint8_t* mappedMemory(VkDeviceMemory memory) {
  const Allocation& allocation = allocations.at(memory);
  invalidate(memory, allocation, {0, allocation.size});
  return allocation.start;
}

void writeMemory(VkDeviceMemory memory, const Run* runs, size_t count, const uint8_t* bytes) {
  Allocation& allocation = allocations.at(memory);
  auto& addresses = allocation.addresses;
  for (; count--; bytes += runs++->size) {
    const auto [first, size] = withWholeWords(allocation, *runs);
    invalidate(memory, allocation, {first, size});
    for (auto word = addresses.lower_bound(first);
         word != addresses.end() && word->first < runs->offset + runs->size;) {
      uint8_t* place = allocation.start + word->first;
      if (!memcmp(place, &word->second.real, 8)) memcpy(place, &word->second.recorded, 8);
      word = addresses.erase(word);
    }
    memcpy(allocation.start + runs->offset, bytes, runs->size);
    convertAll(allocation.start + first, size, first, true,
               [&](uint64_t offset, Translated word) { addresses[offset] = word; });
    flush(memory, allocation, {first, size});
  }
}

void readMemory(VkDeviceMemory memory, uint64_t offset, uint64_t size, uint64_t hash, Where where) {
  if (!wantsReads()) return;
  const uint8_t* start = mappedMemory(memory);
  const Run around = withWholeWords(allocations.at(memory), {offset, size});
  std::vector<uint8_t> bytes(start + around.offset, start + around.offset + around.size);
  if (!matches(start + offset, size, hash))
    convertAll(bytes.data(), bytes.size(), around.offset, false, [](uint64_t, Translated) {});
  noteRead(&bytes[offset - around.offset], size, hash, where);
}

void* hostCopy(uint32_t region, size_t size) { return (hostCopies[region] = std::vector<uint8_t>(size)).data(); }

void readHostCopy(uint32_t region, uint64_t hash, Where where) {
  noteRead(hostCopies[region].data(), hostCopies[region].size(), hash, where);
}

void noteAddress(VkBuffer buffer, uint64_t size, VkDeviceAddress recorded, VkDeviceAddress real) {
  places.push_back({buffer, recorded, real, size});
  for (auto& [memory, allocation] : allocations) {
    for (auto& [offset, word] : allocation.addresses) {
      if (word.recorded - recorded >= size) continue;
      invalidate(memory, allocation, {offset, 8});
      if (memcmp(allocation.start + offset, &word.real, 8)) continue;
      word.real = real + (word.recorded - recorded);
      memcpy(allocation.start + offset, &word.real, 8);
      flush(memory, allocation, {offset, 8});
    }
  }
}

void forgetAddress(VkBuffer buffer) {
  std::erase_if(places, [&](const BufferPlace& place) { return place.buffer == buffer; });
}

VkDeviceAddress address(VkDeviceAddress recorded) {
  return convert(recorded, &BufferPlace::recorded, &BufferPlace::real);
}

WithAddresses::WithAddresses(const void* bytes, size_t size) : copy(new uint8_t[size]) {
  memcpy(copy, bytes, size);
  convertAll(copy, size, 0, true, [](uint64_t, Translated) {});
}

}  // namespace replay_LABEL
