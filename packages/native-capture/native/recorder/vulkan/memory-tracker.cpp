#include "recorder/vulkan/memory-tracker.h"

#include "core/zero-fill.h"

namespace carbon::vulkan {

MemoryTracker::MemoryTracker(Device& device) : device_(device), clocks_(device) {
  VkPhysicalDeviceProperties general;
  device.instance.vk.vkGetPhysicalDeviceProperties(device.physical, &general);
  device.instance.vk.vkGetPhysicalDeviceMemoryProperties(device.physical, &properties_);
  software_ = general.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
}

VkMemoryPropertyFlags MemoryTracker::propertiesOf(uint32_t type) const {
  return type < properties_.memoryTypeCount ? properties_.memoryTypes[type].propertyFlags : 0;
}

template <class Action>
void MemoryTracker::with(VkDeviceMemory memory, Action action) {
  const std::lock_guard lock(mutex_);
  const auto found = allocations_.find(memory);
  if (found != allocations_.end()) action(found->second);
}

VkResult MemoryTracker::add(VkDeviceMemory memory, const VkMemoryAllocateInfo& info, void* programOwned) {
  const VkMemoryPropertyFlags properties = propertiesOf(info.memoryTypeIndex);
  if (!(properties & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) return VK_SUCCESS;
  void* pointer = nullptr;
  if (device_.vk.vkMapMemory(device_.handle, memory, 0, VK_WHOLE_SIZE, 0, &pointer) != VK_SUCCESS) {
    // The program may never map it. If it tries, it is told the same.
    return programOwned ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS;
  }
  const std::span real(static_cast<uint8_t*>(pointer), info.allocationSize);
  const bool coherent = properties & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  zeroFill(real, software_);
  const VkMappedMemoryRange all{tagOf<VkMappedMemoryRange>, nullptr, memory, 0, VK_WHOLE_SIZE};
  if (!coherent) device_.vk.vkFlushMappedMemoryRanges(device_.handle, 1, &all);

  const std::lock_guard lock(mutex_);
  Allocation& made = allocations_.try_emplace(memory, device_, context_, memory, real, coherent).first->second;
  if (!programOwned) return VK_SUCCESS;
  return made.import(static_cast<uint8_t*>(programOwned)) ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void MemoryTracker::publish(VkDeviceMemory memory) {
  with(memory, [&](Allocation& allocation) {
    if (allocation.isOpen()) open_.push_back(&allocation);
  });
}

void MemoryTracker::remove(VkDeviceMemory memory) {
  with(memory, [&](Allocation& allocation) {
    std::erase(open_, &allocation);
    allocations_.erase(memory);
  });
}

VkResult MemoryTracker::map(VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size, void** pointer) {
  uint8_t* first = nullptr;
  with(memory, [&](Allocation& allocation) {
    first = allocation.map(offset, size);
    if (allocation.isOpen() && !std::ranges::count(open_, &allocation)) open_.push_back(&allocation);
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

void MemoryTracker::pushAll() {
  for (Allocation* allocation : open_) allocation->push();
  std::erase_if(open_, [](const Allocation* allocation) { return !allocation->isOpen(); });
}

void MemoryTracker::pullAll() {
  for (Allocation* allocation : open_) allocation->pull();
}

void MemoryTracker::push() {
  const std::lock_guard lock(mutex_);
  pushAll();
}

void MemoryTracker::submit(VkQueue queue, std::span<const Batch> batches, VkFence fence) {
  const std::lock_guard lock(mutex_);
  pushAll();
  clocks_.submit(queue, batches, fence);
  context_.idle = clocks_.idle();
  if (!context_.idle) context_.work++;
}

void MemoryTracker::pullIf(const std::function<bool(QueueClocks&)>& saw) {
  const std::lock_guard lock(mutex_);
  if (!saw(clocks_)) return;
  context_.idle = clocks_.idle();
  pullAll();
}

void MemoryTracker::pullAfterHostCopy() {
  const std::lock_guard lock(mutex_);
  context_.work++;
  pullAll();
}

}  // namespace carbon::vulkan
