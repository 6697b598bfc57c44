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
  Annex& annex = *resource.annex;
  const VkImageSubresource& subresource = layout.subresource;
  const VkSubresourceLayout &was = layout.recorded, &is = layout.real;
  if (!annex.block->mapped || !allocation.block.mapped || !was.rowPitch || subresource.mipLevel >= 32) return;
  const auto sizeAtLevel = [&](uint64_t size) { return std::max<uint64_t>(size >> subresource.mipLevel, 1); };
  const uint64_t blockHeight = texelBlock(resource.image->format, subresource.aspectMask).height;
  const uint64_t rows = (sizeAtLevel(resource.image->extent.height) + blockHeight - 1) / blockHeight;
  const Range within =
      Range{resource.offset + was.offset, resource.offset + was.offset + was.size}.within({0, allocation.recordedSize});
  for (uint64_t slice = 0; slice < sizeAtLevel(resource.image->extent.depth); slice++) {
    for (uint64_t row = 0; row < rows; row++) {
      const uint64_t from = within.begin + slice * was.depthPitch + row * was.rowPitch;
      const uint64_t to = is.offset + slice * is.depthPitch + row * is.rowPitch;
      if (from < within.begin || from >= within.end || to >= annex.block->size) break;
      const uint64_t size = std::min({was.rowPitch, is.rowPitch, within.end - from, annex.block->size - to});
      allocation.fill(annex, annex.pieces.emplace_back(Annex::Piece{{from, from + size}, to}));
    }
  }
  std::ranges::sort(annex.pieces, {}, [](const Annex::Piece& piece) { return piece.range.begin; });
}

Annex& addAnnex(Device& device, Allocation& allocation, const Resource& resource, const VkMemoryRequirements& needs,
                Range range) {
  // An annex that nothing uses holds contents for a resource that would alias it exactly, and this one does not.
  std::erase_if(allocation.annexes, [&](const auto& old) { return old->users.empty() && overlap(old->range, range); });
  auto flags = tagged<VkMemoryAllocateFlagsInfo>();
  flags.flags = allocation.allocateFlags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT;
  auto block = std::make_unique<MemoryBlock>(device, needs, allocation.recordedFlags, flags.flags ? &flags : nullptr);
  Annex& annex = *allocation.annexes.emplace_back(new Annex{std::move(block), range});
  if (annex.block->mapped && allocation.block.mapped && (!resource.image || resource.isLinearImage())) {
    allocation.fill(annex,
                    annex.pieces.emplace_back(Annex::Piece{range.within({range.begin, range.begin + needs.size}), 0}));
  }
  return annex;
}

/** An annex that already stands for these bytes, so that resources which alias go on doing so. */
Annex* annexFor(const Allocation& allocation, Range range, const VkMemoryRequirements& needs) {
  for (const auto& annex : allocation.annexes) {
    if (range.begin < annex->range.begin || range.end > annex->range.end) continue;
    if (annex->block->holds(needs, range.begin - annex->range.begin)) return annex.get();
  }
  return nullptr;
}

void warnIfParted(Device& device, const Allocation& allocation, Range range, const Annex* home) {
  const auto inAnnex = [&](const auto& other) {
    return other.get() != home && !other->users.empty() && overlap(other->range, range);
  };
  const auto inBlock = [&](const auto& resident) { return overlap(resident.second, range); };
  if (std::ranges::any_of(allocation.annexes, inAnnex) ||
      (home && std::ranges::any_of(allocation.residents, inBlock))) {
    device.session.warn(
        "resources that shared memory cannot on this device, so one does not see what the device writes to the other");
  }
}

void unbind(Device& device, void* handle, Resource& resource) {
  if (!resource.memory) return;
  Allocation& allocation = device.allocation(std::exchange(resource.memory, nullptr));
  allocation.residents.erase(handle);
  Annex* annex = std::exchange(resource.annex, nullptr);
  if (!annex) return;
  std::erase(annex->users, handle);
  if (annex->users.empty() && !annex->pieces.empty()) allocation.dropAnnex(*annex);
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
  Annex* annex = annexFor(allocation, range, needs);
  if (!annex && !range.empty() && !canStay(device, allocation, resource, needs))
    annex = &addAnnex(device, allocation, resource, needs, range);
  warnIfParted(device, allocation, range, annex);
  resource.memory = memory;
  resource.annex = annex;
  if (!annex) return void(allocation.residents[handle] = range);

  device.session.note("this device needs memory of its own for the resource");
  annex->users.push_back(handle);
  memory = annex->block->handle;
  offset -= annex->range.begin;
  if (resource.layouts.empty() || offset) return;
  annex->pieces.clear();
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
  if (resource.annex && resource.annex->range.begin == resource.offset) {
    if (resource.layouts.size() == 1) resource.annex->pieces.clear();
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
