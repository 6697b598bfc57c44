#include "recorder/vulkan/memory-tracker.h"

#include "core/zero-fill.h"
#include "recorder/inexact.h"
#include "recorder/settings.h"

namespace carbon::vulkan {

MemoryTracker::MemoryTracker(Device& device) : device_(device), clocks_(device) {
  device.instance.vk.vkGetPhysicalDeviceMemoryProperties(device.physical, &properties_);
}

uint32_t MemoryTracker::typesWith(VkMemoryPropertyFlags properties) const {
  uint32_t types = 0;
  for (uint32_t type = 0; type < properties_.memoryTypeCount; type++) {
    if ((properties_.memoryTypes[type].propertyFlags & properties) == properties) types |= 1u << type;
  }
  return types;
}

template <class Action>
void MemoryTracker::with(VkDeviceMemory memory, Action action) {
  const std::lock_guard lock(mutex_);
  const auto found = allocations_.find(memory);
  if (found != allocations_.end()) action(found->second);
}

VkResult MemoryTracker::add(VkDeviceMemory memory, const VkMemoryAllocateInfo& info) {
  // A driver with one type of memory may ignore the index.
  const uint32_t type = info.memoryTypeIndex < properties_.memoryTypeCount ? info.memoryTypeIndex : 0;
  const auto has = [&](VkMemoryPropertyFlags properties) { return bool(typesWith(properties) >> type & 1); };
  if (!has(VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) return VK_SUCCESS;
  const auto* ofHost = findImport<VkImportMemoryHostPointerInfoEXT>(info);
  void* pointer = nullptr;
  if (device_.vk.vkMapMemory(device_.handle, memory, 0, VK_WHOLE_SIZE, 0, &pointer) != VK_SUCCESS) {
    // The program may never map it. If it tries, it is told the same.
    return ofHost ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS;
  }
  const std::span real(static_cast<uint8_t*>(pointer), info.allocationSize);
  const bool coherent = has(VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
  if (!findImport<VkImportMemoryFdInfoKHR>(info)) {
    zeroFill(real, device_.software);
    const VkMappedMemoryRange all{tagOf<VkMappedMemoryRange>, nullptr, memory, 0, VK_WHOLE_SIZE};
    if (!coherent) device_.vk.vkFlushMappedMemoryRanges(device_.handle, 1, &all);
  }
  const std::lock_guard lock(mutex_);
  Allocation& made = allocations_.try_emplace(memory, device_, context_, memory, real, coherent).first->second;
  const auto* exported = findLink<VkExportMemoryAllocateInfo>(info.pNext);
  if ((exported && exported->handleTypes) || findImport<VkImportMemoryFdInfoKHR>(info)) {
    made.markExternal();
    if (settings().nativeBufferEnable) external_.emplace(&made, clocks_.submitted());
  }
  return !ofHost || made.import(static_cast<uint8_t*>(ofHost->pHostPointer)) ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void MemoryTracker::track(Allocation& allocation) {
  if (allocation.isOpen() && !std::ranges::count(open_, &allocation)) open_.push_back(&allocation);
}

void MemoryTracker::publish(VkDeviceMemory memory) {
  with(memory, [&](Allocation& allocation) { track(allocation); });
}

void MemoryTracker::share(VkDeviceMemory memory) {
  if (!settings().nativeBufferEnable) return;
  bool watched = false;
  with(memory, [&](Allocation& allocation) {
    watched = allocation.share();
    external_.try_emplace(&allocation);
    track(allocation);
  });
  if (watched || !memory) return;
  noteInexact(device_.describe(Kind::VkDeviceMemory, memory),
              "it is shared by file descriptor and cannot be mapped, so the trace lacks what others write to it");
}

void MemoryTracker::remove(VkDeviceMemory memory) {
  with(memory, [&](Allocation& allocation) {
    const bool wasExternal = external_.erase(&allocation);
    std::erase(open_, &allocation);
    allocations_.erase(memory);
    if (wasExternal && external_.empty()) awaitMarks();
  });
}

VkResult MemoryTracker::map(VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size, void** pointer) {
  uint8_t* first = nullptr;
  with(memory, [&](Allocation& allocation) {
    first = allocation.map(offset, size);
    if (allocation.isShared()) external_.try_emplace(&allocation);
    track(allocation);
  });
  if (!first) return VK_ERROR_MEMORY_MAP_FAILED;
  *pointer = first + offset;
  return VK_SUCCESS;
}

void MemoryTracker::unmap(VkDeviceMemory memory) {
  with(memory, [&](Allocation& allocation) {
    allocation.unmap();
    if (!allocation.isOpen()) std::erase(open_, &allocation);
  });
}

void MemoryTracker::flush(const VkMappedMemoryRange& range) {
  with(range.memory, [&](Allocation& allocation) { allocation.flush(range.offset, range.size); });
}

void MemoryTracker::pull(VkDeviceMemory memory) {
  with(memory, [](Allocation& allocation) { allocation.pull(); });
}

void MemoryTracker::bind(VkDeviceMemory memory, const HandleTable::Entry& resource, Range range) {
  with(memory, [&](Allocation& allocation) { allocation.bind(resource, range); });
}

void MemoryTracker::unbind(VkDeviceMemory memory, const HandleTable::Entry& resource) {
  with(memory, [&](Allocation& allocation) { allocation.unbind(resource); });
}

void MemoryTracker::bindSparse(VkDeviceMemory memory, Range range) {
  with(memory, [&](Allocation& allocation) { allocation.bindSparse(range); });
}

void MemoryTracker::noteAddresses(Range addresses) {
  const std::lock_guard lock(mutex_);
  context_.addresses = context_.addresses.joinedWith(addresses);
}

void MemoryTracker::awaitMarks() {
  marks_.awaitAll();
  context_.idle = clocks_.idle();
  pullAll();
}

bool MemoryTracker::settle(const Allocation& allocation, VkQueue queue) {
  const auto found = external_.find(&allocation);
  const QueueClocks::Clock since = found == external_.end() ? QueueClocks::Clock() : found->second;
  awaitMarks();
  // The work may have no mark behind it.
  if (queue && !clocks_.quiet(since)) {
    marks_.add(queue);
    awaitMarks();
  }
  return clocks_.quiet(since);
}

void MemoryTracker::pushAll(VkQueue queue) {
  const Allocation::Settle settleFor = [&](const Allocation& allocation) { return settle(allocation, queue); };
  for (Allocation* allocation : open_) allocation->push(settleFor);
  std::erase_if(open_, [](const Allocation* allocation) { return !allocation->isOpen(); });
}

void MemoryTracker::pullAll() {
  for (Allocation* allocation : open_) allocation->pull();
}

void MemoryTracker::push() {
  const std::lock_guard lock(mutex_);
  pushAll(nullptr);
}

void MemoryTracker::submit(VkQueue queue, std::span<const Batch> batches, VkFence fence) {
  const std::lock_guard lock(mutex_);
  pushAll(queue);
  clocks_.submit(queue, batches, fence);
  context_.idle = clocks_.idle();
  if (!context_.idle) context_.work++;
}

void MemoryTracker::submitSparse(VkQueue queue, std::span<const Batch> batches) {
  const std::lock_guard lock(mutex_);
  pushAll(queue);
  clocks_.bindSparse(queue, batches);
}

void MemoryTracker::afterSubmit(VkQueue queue) {
  const std::lock_guard lock(mutex_);
  if (!external_.empty()) marks_.add(queue);
}

void MemoryTracker::pullIf(const std::function<bool(QueueClocks&)>& saw) {
  const std::lock_guard lock(mutex_);
  const bool news = saw(clocks_);
  marks_.collect();
  if (!news) return;
  context_.idle = clocks_.idle();
  pullAll();
}

void MemoryTracker::pullAfterHostCopy() {
  const std::lock_guard lock(mutex_);
  context_.work++;
  pullAll();
}

}  // namespace carbon::vulkan
