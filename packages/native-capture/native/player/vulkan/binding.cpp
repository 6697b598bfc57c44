#include "player/vulkan/binding.h"

namespace carbon::vulkan {
namespace {

bool overlap(Range a, Range b) { return !a.within(b).empty(); }

bool canStay(const Device& device, const Allocation& allocation, const Resource& resource,
             const VkMemoryRequirements& needs) {
  if (!allocation.block.holds(needs, resource.offset)) return false;
  // What follows a buffer's size is padding, and may lie over its neighbour.
  if (!resource.image) return true;
  if (resource.recordedSize && needs.size > resource.recordedSize) return false;
  // Its rows may have another pitch, which the trace may tell only later.
  if (resource.isLinearImage()) return !device.foreign || !allocation.block.mapped;
  const uint64_t granularity = device.real.properties.limits.bufferImageGranularity;
  return granularity <= device.recorded.properties.limits.bufferImageGranularity ||
         (resource.offset % granularity == 0 && needs.size % granularity == 0);
}

/** Maps the rows of a subresource, as the program addresses them, to the rows that the image has now. */
void addRows(const Allocation& allocation, const Resource& resource, const Resource::Layout& layout) {
  DedicatedAllocation& dedicated = *resource.dedicated;
  const VkImageSubresource& subresource = layout.subresource;
  const VkSubresourceLayout &was = layout.recorded, &is = layout.real;
  if (!dedicated.block->mapped || !allocation.block.mapped || !was.rowPitch || subresource.mipLevel >= 32) return;
  const auto sizeAtLevel = [&](uint64_t size) { return std::max<uint64_t>(size >> subresource.mipLevel, 1); };
  const uint64_t blockHeight = texelBlock(resource.image->format, subresource.aspectMask).height;
  const uint64_t rows = (sizeAtLevel(resource.image->extent.height) + blockHeight - 1) / blockHeight;
  const Range within =
      Range{resource.offset + was.offset, resource.offset + was.offset + was.size}.within({0, allocation.recordedSize});
  for (uint64_t slice = 0; slice < sizeAtLevel(resource.image->extent.depth); slice++) {
    for (uint64_t row = 0; row < rows; row++) {
      const uint64_t from = within.begin + slice * was.depthPitch + row * was.rowPitch;
      const uint64_t to = is.offset + slice * is.depthPitch + row * is.rowPitch;
      if (from < within.begin || from >= within.end || to >= dedicated.block->size) break;
      const uint64_t size = std::min({was.rowPitch, is.rowPitch, within.end - from, dedicated.block->size - to});
      allocation.fill(dedicated, dedicated.pieces.emplace_back(DedicatedAllocation::Piece{{from, from + size}, to}));
    }
  }
  std::ranges::sort(dedicated.pieces, {}, [](const DedicatedAllocation::Piece& piece) { return piece.range.begin; });
}

DedicatedAllocation& addDedicated(Device& device, Allocation& allocation, const Resource& resource,
                                  const VkMemoryRequirements& needs, Range range) {
  // A dedicated allocation that nothing uses holds contents for a resource that would alias it exactly, and this one
  // does not.
  std::erase_if(allocation.dedicatedAllocations,
                [&](const auto& old) { return old->users.empty() && overlap(old->range, range); });
  auto flags = tagged<VkMemoryAllocateFlagsInfo>();
  flags.flags = allocation.allocateFlags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT;
  auto block = std::make_unique<MemoryBlock>(device, needs, allocation.recordedFlags, flags.flags ? &flags : nullptr);
  DedicatedAllocation& dedicated =
      *allocation.dedicatedAllocations.emplace_back(new DedicatedAllocation{std::move(block), range});
  if (dedicated.block->mapped && allocation.block.mapped && (!resource.image || resource.isLinearImage())) {
    allocation.fill(dedicated, dedicated.pieces.emplace_back(DedicatedAllocation::Piece{
                                   range.within({range.begin, range.begin + needs.size}), 0}));
  }
  return dedicated;
}

/** A dedicated allocation that already stands for these bytes, so that resources which alias go on doing so. */
DedicatedAllocation* dedicatedFor(const Allocation& allocation, Range range, const VkMemoryRequirements& needs) {
  for (const auto& dedicated : allocation.dedicatedAllocations) {
    if (range.begin < dedicated->range.begin || range.end > dedicated->range.end) continue;
    if (dedicated->block->holds(needs, range.begin - dedicated->range.begin)) return dedicated.get();
  }
  return nullptr;
}

void warnIfParted(Device& device, const Allocation& allocation, Range range, const DedicatedAllocation* home) {
  const auto inDedicated = [&](const auto& other) {
    return other.get() != home && !other->users.empty() && overlap(other->range, range);
  };
  const auto inBlock = [&](const auto& resident) { return overlap(resident.second, range); };
  if (std::ranges::any_of(allocation.dedicatedAllocations, inDedicated) ||
      (home && std::ranges::any_of(allocation.residents, inBlock))) {
    device.session.warn(
        "resources that shared memory cannot on this device, so one does not see what the device writes to the other");
  }
}

void unbind(Device& device, void* handle, Resource& resource) {
  if (!resource.memory) return;
  Allocation& allocation = device.allocation(std::exchange(resource.memory, nullptr));
  allocation.residents.erase(handle);
  DedicatedAllocation* dedicated = std::exchange(resource.dedicated, nullptr);
  if (!dedicated) return;
  std::erase(dedicated->users, handle);
  if (dedicated->users.empty() && !dedicated->pieces.empty()) allocation.dropDedicated(*dedicated);
}

}  // namespace

void placeResource(Device& device, void* handle, VkDeviceMemory& memory, VkDeviceSize& offset) {
  const auto known = device.resources.find(handle);
  if (!device.session.options.compatibility || known == device.resources.end()) return;
  Resource& resource = known->second;
  if (resource.image && resource.image->flags & VK_IMAGE_CREATE_DISJOINT_BIT) return;
  // Drivers forgive a second binding, and one to the null memory that an allocation of 0 bytes gave.
  unbind(device, handle, resource);
  if (!memory) return;
  // Inside a recorded program, the player may reach the program's memory through a buffer of its own.
  if (!device.instance && !device.allocations.contains(memory)) return;
  Allocation& allocation = device.allocation(memory);
  if (offset > allocation.recordedSize) throw CallError("the offset lies outside the memory");
  const VkMemoryRequirements needs =
      resource.image ? device.needsOf(VkImage(handle)) : device.needsOf(VkBuffer(handle));
  const uint64_t size = resource.recordedSize ? resource.recordedSize : needs.size;
  const Range range{offset, offset + std::min(size, allocation.recordedSize - offset)};
  resource.offset = offset;
  DedicatedAllocation* dedicated = dedicatedFor(allocation, range, needs);
  if (!dedicated && !range.empty() && !canStay(device, allocation, resource, needs))
    dedicated = &addDedicated(device, allocation, resource, needs, range);
  warnIfParted(device, allocation, range, dedicated);
  resource.memory = memory;
  resource.dedicated = dedicated;
  if (!dedicated) return void(allocation.residents[handle] = range);

  device.session.note("this device needs memory of its own for the resource");
  dedicated->users.push_back(handle);
  memory = dedicated->block->handle;
  offset -= dedicated->range.begin;
  if (resource.layouts.empty() || offset) return;
  dedicated->pieces.clear();
  for (const Resource::Layout& layout : resource.layouts) addRows(allocation, resource, layout);
}

void addLayout(Device& device, VkImage image, const Resource::Layout& layout) {
  Resource& resource = Device::stateOf(device.resources, image, "image");
  const auto sameSubresource = [&](const Resource::Layout& known) {
    return memcmp(&known.subresource, &layout.subresource, sizeof layout.subresource) == 0;
  };
  if (!resource.isLinearImage() || std::ranges::any_of(resource.layouts, sameSubresource)) return;
  resource.layouts.push_back(layout);
  if (!resource.memory) return;
  if (resource.dedicated && resource.dedicated->range.begin == resource.offset) {
    if (resource.layouts.size() == 1) resource.dedicated->pieces.clear();
    addRows(device.allocation(resource.memory), resource, layout);
  } else if (layout.recorded.rowPitch != layout.real.rowPitch || layout.recorded.offset != layout.real.offset) {
    device.session.warn("a linear image has another layout on this device, so the host's writes to it land elsewhere");
  }
}

void forgetResource(Device& device, void* handle) {
  const auto found = device.resources.extract(handle);
  if (!found.empty()) unbind(device, handle, found.mapped());
}

}  // namespace carbon::vulkan
