#include "recorder/vulkan/allocation.h"

#include "core/hash.h"
#include "recorder/frames.h"
#include "recorder/inexact.h"
#include "recorder/settings.h"
#include "recorder/vulkan/resources.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** A larger flush or unmap waits for the next submit, so that thousands of them cost one search for writes. */
constexpr size_t kLargestPushedAtOnce = 1 << 20;
/** Drivers map all of an allocation, and so forgive a write outside the range. Up to this size, it is looked for. */
constexpr size_t kLargestWatchedWhole = 64 << 10;

}  // namespace

Range Allocation::rangeOf(VkDeviceSize offset, VkDeviceSize size) const {
  const size_t begin = std::min(offset, real_.size());
  return {begin, begin + std::min(size, real_.size() - begin)};
}

bool Allocation::makeShadow() {
  if (!shadow_) shadow_ = ShadowMemory::create(real_.data(), real_.size());
  return shadow_ != nullptr;
}

uint8_t* Allocation::map(VkDeviceSize offset, VkDeviceSize size) {
  if (imported_) return shadow_->view();
  // Only a shadow can be given an alignment that the driver's pointer lacks.
  const bool aligned = uintptr_t(real_.data()) % settings().alignMemoryMap.value_or(1) == 0;
  direct_ = aligned && (external_ || !settings().memoryTrackingEnable);
  // The program's writes to external memory are found just as an outsider's are.
  if (direct_ ? external_ && !share() : !makeShadow()) return nullptr;
  // Drivers forgive a size of 0, and a second map, after which both pointers work.
  mapped_ = mapped_.joinedWith(rangeOf(offset, size ? size : VK_WHOLE_SIZE));
  return direct_ ? real_.data() : shadow_->view();
}

bool Allocation::share() { return shared_ = makeShadow(); }

bool Allocation::import(uint8_t* programOwned) {
  shadow_ = ShadowMemory::create(real_.data(), real_.size(), programOwned);
  imported_ = true;
  mapped_ = {0, real_.size()};
  return shadow_ != nullptr;
}

void Allocation::unmap() {
  if (imported_) return;
  const Range range = reachable();
  mapped_ = {};
  handOver(range);
}

Range Allocation::reachable() const {
  return isShadowed() && !mapped_.empty() && real_.size() <= kLargestWatchedWhole ? Range{0, real_.size()} : mapped_;
}

void Allocation::flush(VkDeviceSize offset, VkDeviceSize size) { handOver(rangeOf(offset, size).within(mapped_)); }

RunBatch::Emit Allocation::writer() const {
  return [this](size_t offset, std::span<const uint8_t> runs, std::span<const uint8_t> data) {
    record::carbonWriteMemory(device_, device_.handle, handle_, offset, uint32_t(runs.size()),
                              runs.empty() ? "" : static_cast<const void*>(runs.data()), uint32_t(data.size()),
                              data.data());
  };
}

void Allocation::recordWhole(const RangeSet& ranges, const uint8_t* bytes) const {
  RunBatch batch(writer());
  for (const Range range : ranges.within()) {
    for (size_t page = range.begin / pageSize(); page < pagesIn(range.end); page++) {
      const Range piece = Range{page * pageSize(), (page + 1) * pageSize()}.within(range);
      batch.add(piece, bytes + piece.begin);
    }
  }
}

void Allocation::handOver(Range range) {
  if (range.empty()) return;
  if (direct_ && shared_) {
    searchedIn_.reset();
  } else if (direct_) {
    RangeSet whole;
    whole.add(range);
    recordWhole(whole, real_.data());
  } else if (range.size() <= kLargestPushedAtOnce) {
    pushRange(range);
  } else {
    unpushed_ = unpushed_.joinedWith(range);
  }
}

/** An outsider's writes look just like the device's, so both are recorded, but only once the device has finished. */
void Allocation::recordOutsideWrites(const Settle& settle) {
  const uint64_t frame = currentFrame(), period = *settings().nativeBufferFrequency;
  const bool whole = !settings().nativeBufferDiff;
  // A program may make many submissions in a frame, or have no frames at all.
  const bool always = (period == 1 && !whole) || (direct_ && !mapped_.empty());
  if (searchedIn_ && !always && (period == 0 || frame - *searchedIn_ < period)) return;
  searchedIn_ = frame;
  pullRange({0, real_.size()}, unread_);
  if (whole) unread_.add({0, real_.size()});
  classify();
  const bool deviceMayWrite =
      !context_.idle && bornAt_ != context_.work &&
      std::ranges::any_of(writable_.within(), [&](Range each) { return unread_.overlaps(each); });
  const bool quiet = !deviceMayWrite || settle(*this);
  if (deviceMayWrite) pullRange({0, real_.size()}, unread_);
  RangeSet settled = unread_;
  if (!quiet) {
    for (const Range range : writable_.within()) settled.remove(range);
    noteInexact(device_.describe(Kind::VkDeviceMemory, handle_),
                "it is shared, and changed while the device had work that the recorder could not wait for");
  }
  for (const Range range : settled.within()) unread_.remove(range);
  recordWhole(settled, shadow_->reference());
}

void Allocation::push(const Settle& settle) {
  if (shared_) recordOutsideWrites(settle);
  const Range range = std::exchange(unpushed_, {}).joinedWith(reachable());
  if (isShadowed() && !range.empty()) pushRange(range);
  if (!overwritten_.empty()) recordOverwrittenImages(settle);
}

void Allocation::pushRange(Range range) {
  static const RangeSet& nothing = *new RangeSet;
  if (!context_.idle) classify();
  const bool mayHideWrites = !imageBytes_.empty() || !unrepeatable_.empty() || !shadow_->staleDeviceWrites.empty();
  RangeSet changed;
  {
    RunBatch batch(writer());
    const ShadowMemory::PushRules rules{context_.idle ? nothing : writable_, context_.addresses,
                                        mayHideWrites && !shared_ ? &changed : nullptr};
    syncCaches(device_.vk.vkFlushMappedMemoryRanges, shadow_->push(range, rules, batch));
  }
  recordWholeWords(changed);
  findOverwrittenImages(changed);
}

/** One byte in 256 that the host writes equals what was there. That matters where a replay may hold something else. */
void Allocation::recordWholeWords(const RangeSet& changed) {
  RangeSet rest;
  for (const Range run : changed.within()) {
    for (const Range end : {Range{run.begin / 4 * 4, run.begin}, Range{run.end, (run.end + 3) / 4 * 4}}) {
      if (!end.empty() && (unrepeatable_.overlaps(end) || shadow_->staleDeviceWrites.overlaps(end)))
        rest.add(end.within({0, real_.size()}));
    }
  }
  recordWhole(rest, shadow_->reference());
}

void Allocation::findOverwrittenImages(const RangeSet& changed) {
  RangeSet hits;
  for (const Range run : changed.within()) {
    for (const Range hit : imageBytes_.within(run)) hits.add(hit);
  }
  if (hits.empty()) return;
  // The host may have written all of the buffer or linear image that it wrote in. It may also bind that later.
  RangeSet reach, unbound = hits;
  for (const auto& [resource, range] : bindings_) {
    if (resource->flags & kOptimal || !hits.overlaps(range)) continue;
    reach.add(range);
    unbound.remove(range);
  }
  for (const Range hit : unbound.within())
    reach.add({hit.begin / pageSize() * pageSize(), pagesIn(hit.end) * pageSize()});
  classify();
  for (const Range image : optimalImages_) {
    if (!hits.overlaps(image)) reach.remove(image);
  }
  for (const Range range : reach.within()) {
    for (const Range piece : imageBytes_.within(range)) overwritten_.add(piece);
    imageBytes_.remove(range);
  }
}

void Allocation::recordOverwrittenImages(const Settle& settle) {
  RangeSet taken = std::exchange(overwritten_, {});
  // The image's work is over, or the host could not have written. Work on a buffer in the same place may not be.
  RangeSet busy = sparse_;
  for (const auto& [resource, range] : bindings_) {
    if ((resource->flags & (kWritable | kOptimal)) == kWritable) busy.add(range);
  }
  const bool deviceMayWrite =
      !context_.idle && std::ranges::any_of(taken.within(), [&](Range each) { return busy.overlaps(each); });
  if (deviceMayWrite && !settle(*this)) {
    for (const Range range : busy.within()) taken.remove(range);
  }
  for (const Range range : taken.within()) pullRange(range, unread_);
  recordWhole(taken, shadow_->reference());
}

void Allocation::noteImagesWritten(const RangeSet& changed) {
  if (changed.empty()) return;
  for (const Range image : optimalImages_) {
    if (changed.overlaps(image)) imageBytes_.add(image);
  }
}

/** The program never touches the real mapping, so more than `range` can be flushed or invalidated without loss. */
void Allocation::syncCaches(PFN_vkFlushMappedMemoryRanges sync, Range range) const {
  if (coherent_ || range.empty()) return;
  constexpr size_t kLargestAtom = 256;
  const size_t begin = range.begin / kLargestAtom * kLargestAtom,
               end = (range.end + kLargestAtom - 1) / kLargestAtom * kLargestAtom;
  const VkMappedMemoryRange atoms{tagOf<VkMappedMemoryRange>, nullptr, handle_, begin,
                                  end < real_.size() ? end - begin : VK_WHOLE_SIZE};
  sync(device_.handle, 1, &atoms);
}

void Allocation::pullRange(Range range, RangeSet& changed) {
  syncCaches(device_.vk.vkInvalidateMappedMemoryRanges, range);
  shadow_->pull(range, changed);
}

void Allocation::bind(const HandleTable::Entry& resource, Range range) {
  bindings_.emplace(&resource, range.within({0, real_.size()}));
  if (resource.flags) classifiedAt_.reset();
  if (resource.flags & kOptimal) imageBytes_.add(range.within({0, real_.size()}));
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
  if (isShadowed() && !shared_ && !mapped_.empty()) pullDead();
}

void Allocation::classify() {
  const uint64_t changes = context_.flagChanges;
  if (classifiedAt_ == changes) return;
  classifiedAt_ = changes;
  writable_ = unrepeatable_ = sparse_;
  optimalImages_.clear();
  for (const auto& [resource, range] : bindings_) {
    if (resource->flags & kWritable) writable_.add(range);
    if (resource->flags & kUnrepeatable) unrepeatable_.add(range);
    if (resource->flags & kOptimal) optimalImages_.push_back(range);
  }
}

void Allocation::pullDead() {
  if (dead_.empty()) return;
  for (const Range range : dead_.within()) {
    RangeSet changed;
    pullRange(range, changed);
    for (const Range piece : changed.within()) deviceWritten_.add(piece);
    for (const Range piece : deviceWritten_.within(range)) shadow_->staleDeviceWrites.add(piece);
    deviceWritten_.remove(range);
    unread_.remove(range);
  }
  dead_.clear();
}

/** An outsider may put back the bytes that the device has just replaced, and that must count as a change. */
void Allocation::pullShared() {
  if (isShadowed()) pullRange(mapped_, unread_);
  if (settledAt_ == context_.work) return;
  classify();
  for (const Range range : writable_.within()) pullRange(range, unread_);
  if (context_.idle) settledAt_ = context_.work;
}

void Allocation::pull() {
  if (shared_) return pullShared();
  if (!isShadowed() || mapped_.empty()) return;
  pullDead();
  if (settledAt_ == context_.work) return;
  classify();
  RangeSet changed;
  for (const Range range : writable_.within()) pullRange(range, changed);
  for (const Range piece : changed.within()) {
    deviceWritten_.add(piece);
    unread_.add(piece);
  }
  noteImagesWritten(changed);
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
    record::carbonReadMemory(device_, device_.handle, handle_, range.begin, range.size(),
                             readBackHash(shadow_->reference() + range.begin, range.size()));
  }
}

}  // namespace carbon::vulkan
