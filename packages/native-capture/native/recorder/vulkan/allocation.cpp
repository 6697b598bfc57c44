#include "recorder/vulkan/allocation.h"

#include "core/hash.h"
#include "recorder/settings.h"
#include "recorder/vulkan/resources.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** A larger flush or unmap waits for the next submit, so that thousands of them cost one search for writes. */
constexpr size_t kLargestPushedAtOnce = 1 << 20;

}  // namespace

Range Allocation::rangeOf(VkDeviceSize offset, VkDeviceSize size) const {
  const size_t begin = std::min(offset, real_.size());
  return {begin, begin + std::min(size, real_.size() - begin)};
}

uint8_t* Allocation::map(VkDeviceSize offset, VkDeviceSize size) {
  if (imported_) return shadow_->view();
  if (settings().memoryTrackingEnable && !shadow_) {
    shadow_ = ShadowMemory::create(real_.data(), real_.size());
    if (!shadow_) return nullptr;
  }
  mapped_ = rangeOf(offset, size);
  return shadow_ ? shadow_->view() : real_.data();
}

bool Allocation::import(uint8_t* programOwned) {
  shadow_ = ShadowMemory::create(real_.data(), real_.size(), programOwned);
  imported_ = true;
  mapped_ = {0, real_.size()};
  return shadow_ != nullptr;
}

void Allocation::unmap() {
  if (!imported_) handOver(std::exchange(mapped_, {}));
}

void Allocation::flush(VkDeviceSize offset, VkDeviceSize size) { handOver(rangeOf(offset, size).within(mapped_)); }

RunBatch::Emit Allocation::writer() const {
  return [this](size_t offset, std::span<const uint8_t> runs, std::span<const uint8_t> data) {
    record::carbonWriteMemory(device_, device_.handle, handle_, offset, uint32_t(runs.size()),
                              runs.empty() ? "" : static_cast<const void*>(runs.data()), uint32_t(data.size()),
                              data.data());
  };
}

void Allocation::handOver(Range range) {
  if (range.empty()) return;
  if (!shadow_) {
    RunBatch batch(writer());
    for (size_t at = range.begin; at < range.end; at = (at / pageSize() + 1) * pageSize()) {
      batch.add(Range{at, (at / pageSize() + 1) * pageSize()}.within(range), &real_[at]);
    }
  } else if (range.size() <= kLargestPushedAtOnce) {
    push(range);
  } else {
    unpushed_ = unpushed_.joinedWith(range);
  }
}

void Allocation::push() {
  if (isOpen()) push(std::exchange(unpushed_, {}).joinedWith(mapped_));
}

void Allocation::push(Range range) {
  static const RangeSet& nothing = *new RangeSet;
  if (!context_.idle) classify();
  RunBatch batch(writer());
  const Range written = shadow_->push(range, {context_.idle ? nothing : writable_, context_.addresses}, batch);
  if (!written.empty()) syncCaches(device_.vk.vkFlushMappedMemoryRanges);
}

/** The program never touches the real mapping, so all of it can be flushed or invalidated without loss. */
void Allocation::syncCaches(PFN_vkFlushMappedMemoryRanges sync) const {
  const VkMappedMemoryRange all{tagOf<VkMappedMemoryRange>, nullptr, handle_, 0, VK_WHOLE_SIZE};
  if (!coherent_) sync(device_.handle, 1, &all);
}

void Allocation::bind(const HandleTable::Entry& resource, Range range) {
  bindings_.emplace(&resource, range.within({0, real_.size()}));
  if (resource.flags) classifiedAt_.reset();
}

void Allocation::bindSparse(Range range) {
  sparse_.add(range.within({0, real_.size()}));
  classifiedAt_.reset();
}

void Allocation::unbind(const HandleTable::Entry& resource) {
  const auto [first, end] = bindings_.equal_range(&resource);
  if (resource.flags) {
    for (auto binding = first; binding != end; ++binding) dead_.add(binding->second);
    classifiedAt_.reset();
  }
  bindings_.erase(first, end);
  // The host may reuse these bytes at once, and its writes are told from the device's by what was last pulled.
  if (shadow_ && !mapped_.empty()) pullDead();
}

void Allocation::classify() {
  const uint64_t changes = context_.flagChanges;
  if (classifiedAt_ == changes) return;
  classifiedAt_ = changes;
  writable_ = unrepeatable_ = sparse_;
  for (const auto& [resource, range] : bindings_) {
    if (resource->flags & kWritable) writable_.add(range);
    if (resource->flags & kUnrepeatable) unrepeatable_.add(range);
  }
}

void Allocation::pullDead() {
  if (dead_.empty()) return;
  syncCaches(device_.vk.vkInvalidateMappedMemoryRanges);
  for (const Range range : dead_.within()) {
    RangeSet changed;
    shadow_->pull(range, changed);
    for (const Range piece : changed.within()) deviceWritten_.add(piece);
    for (const Range piece : deviceWritten_.within(range)) shadow_->leftovers.add(piece);
    deviceWritten_.remove(range);
    unread_.remove(range);
  }
  dead_.clear();
}

void Allocation::pull() {
  if (!shadow_ || mapped_.empty()) return;
  pullDead();
  if (settledAt_ == context_.work) return;
  classify();
  if (!writable_.empty()) syncCaches(device_.vk.vkInvalidateMappedMemoryRanges);
  RangeSet changed;
  for (const Range range : writable_.within()) shadow_->pull(range, changed);
  for (const Range piece : changed.within()) {
    deviceWritten_.add(piece);
    unread_.add(piece);
  }
  if (!context_.idle) return;
  settledAt_ = context_.work;
  recordReads();
}

void Allocation::recordReads() {
  if (unread_.empty()) return;
  // Bytes that kept their value by chance split a result into many pieces, so near ones are joined.
  RangeSet joined;
  for (const Range range : writable_.within()) {
    Range open;
    for (const Range piece : unread_.within(range)) {
      open = open.empty() || piece.begin > open.end + pageSize() ? piece : open.joinedWith(piece);
      joined.add(open);
    }
  }
  unread_.clear();
  for (const Range range : unrepeatable_.within()) joined.remove(range);
  for (const Range range : joined.within(mapped_)) {
    if (!device_.pinsAddresses && shadow_->holdsAnyOf(context_.addresses, range)) continue;
    record::carbonReadMemory(device_, device_.handle, handle_, range.begin, range.size(),
                             readBackHash(shadow_->reference() + range.begin, range.size()));
  }
}

}  // namespace carbon::vulkan
