#include "player/vulkan/allocation.h"

#include <cstring>

#include "player/replay-error.h"

namespace carbon::vulkan {
namespace {

/** Visits each part of `range` that a dedicated allocation holds, with the dedicated allocation's memory and the part's
 * place in it. */
void forEachPiece(const std::vector<std::unique_ptr<DedicatedAllocation>>& dedicatedAllocations, Range range,
                  auto visit) {
  for (const auto& dedicated : dedicatedAllocations) {
    auto piece =
        std::ranges::upper_bound(dedicated->pieces, range.begin, {}, [](const auto& each) { return each.range.end; });
    for (; piece != dedicated->pieces.end() && piece->range.begin < range.end; ++piece) {
      const Range part = piece->range.within(range);
      const uint64_t offset = piece->offset + part.begin - piece->range.begin;
      if (!part.empty()) visit(part, *dedicated->block, Range{offset, offset + part.size()});
    }
  }
}

void copyInto(const MemoryBlock& block, Range range, const uint8_t* bytes) {
  // Flushing writes whole atoms, whose other bytes must not be stale.
  block.invalidate(range);
  memcpy(block.mapped + range.begin, bytes, range.size());
  block.flush(range);
}

}  // namespace

Allocation::Allocation(const Device& device, VkDeviceMemory memory, const VkMemoryAllocateInfo& info,
                       uint64_t recordedSize, VkMemoryPropertyFlags recordedFlags)
    : block(device, memory, info), recordedSize(recordedSize), recordedFlags(recordedFlags) {}

Range Allocation::mappedRange(uint64_t offset, uint64_t size) const {
  if (!block.mapped) throw CallError("the host cannot reach this memory");
  if (offset > recordedSize || size > recordedSize - offset) throw CallError("the bytes lie outside the memory");
  return {offset, offset + size};
}

void Allocation::store(Range range, const uint8_t* bytes) {
  copyInto(block, range, bytes);
  forEachPiece(dedicatedAllocations, range, [&](Range part, const MemoryBlock& holder, Range place) {
    copyInto(holder, place, bytes + (part.begin - range.begin));
  });
}

Bytes Allocation::read(Range range, std::vector<uint8_t>& scratch) const {
  block.invalidate(range);
  if (dedicatedAllocations.empty()) return {block.mapped + range.begin, range.size()};
  scratch.assign(block.mapped + range.begin, block.mapped + range.end);
  forEachPiece(dedicatedAllocations, range, [&](Range part, const MemoryBlock& holder, Range place) {
    holder.invalidate(place);
    memcpy(&scratch[part.begin - range.begin], holder.mapped + place.begin, place.size());
  });
  return {scratch.data(), scratch.size()};
}

uint64_t Allocation::loadWord(uint64_t offset) const {
  std::vector<uint8_t> scratch;
  uint64_t word;
  memcpy(&word, read({offset, offset + 8}, scratch).start, 8);
  return word;
}

void Allocation::storeWord(uint64_t offset, uint64_t word) { store({offset, offset + 8}, bytesAt(&word, 8).start); }

std::optional<uint64_t> Allocation::recordedWord(uint64_t offset, const AddressMap& addresses) const {
  const uint64_t word = loadWord(offset);
  const auto known = translated_.find(offset);
  return known != translated_.end() && known->second.real == word ? known->second.recorded : addresses.toRecorded(word);
}

void Allocation::write(Range range, const uint8_t* bytes, const AddressMap& addresses) {
  if (range.empty()) return;
  if (!addresses.translates()) return store(range, bytes);

  // A trace holds only the bytes that changed, which may be part of an address. The rest of it must be the recorded
  // one's.
  const uint64_t step = addresses.alignment;
  const uint64_t first = range.begin < 8 ? 0 : (range.begin - 8) / step * step + step;
  const uint64_t last = (range.end - 1) / step * step;
  Range whole{first, std::max(range.end, std::min(last + 8, recordedSize))};
  std::vector<uint8_t> words(whole.size());
  Range changed = range;
  const auto widen = [&](uint64_t at) { changed = {std::min(changed.begin, at), std::max(changed.end, at + 8)}; };
  std::vector<uint8_t> scratch;
  for (const Range edge : {Range{whole.begin, range.begin}, Range{range.end, whole.end}}) {
    if (!edge.empty()) memcpy(&words[edge.begin - first], read(edge, scratch).start, edge.size());
  }
  for (uint64_t at = first; at + 8 <= whole.end; at += step) {
    if (at >= range.begin && at + 8 <= range.end) continue;
    if (const auto recorded = recordedWord(at, addresses)) memcpy(&words[at - first], &*recorded, 8), widen(at);
  }
  memcpy(&words[range.begin - first], bytes, range.size());

  translated_.erase(translated_.lower_bound(first), translated_.lower_bound(range.end));
  for (uint64_t at = first; at + 8 <= whole.end; at += step) {
    uint64_t word;
    memcpy(&word, &words[at - first], 8);
    const auto real = addresses.toReal(word);
    // It is translated if a new buffer gets it.
    if (!real && addresses.isRetired(word)) translated_[at] = {word, word};
    if (!real) continue;
    memcpy(&words[at - first], &*real, 8);
    translated_[at] = {word, *real};
    widen(at);
    at += 8 - step;
  }
  store(changed, &words[changed.begin - first]);
}

std::vector<uint8_t> Allocation::readAsRecorded(Range range, const AddressMap& addresses) const {
  // Addresses that the range holds only a part of are translated whole.
  const Range whole{range.begin < 8 ? 0 : range.begin - 7, std::min(range.end + 7, recordedSize)};
  std::vector<uint8_t> scratch;
  const Bytes real = read(whole, scratch);
  std::vector<uint8_t> bytes(real.start, real.start + real.size);
  addresses.translateBack(bytes.data(), bytes.size(), whole.begin);
  for (auto at = translated_.lower_bound(whole.begin); at != translated_.end() && at->first + 8 <= whole.end; ++at) {
    const size_t offset = at->first - whole.begin;
    if (memcmp(real.start + offset, &at->second.real, 8) == 0) memcpy(&bytes[offset], &at->second.recorded, 8);
  }
  bytes.resize(range.end - whole.begin);
  bytes.erase(bytes.begin(), bytes.begin() + (range.begin - whole.begin));
  return bytes;
}

void Allocation::retranslate(Range recorded, const AddressMap& addresses) {
  for (auto& [offset, word] : translated_) {
    if (word.recorded < recorded.begin || word.recorded >= recorded.end || loadWord(offset) != word.real) continue;
    word.real = addresses.toReal(word.recorded).value_or(word.real);
    storeWord(offset, word.real);
  }
}

void Allocation::fill(const DedicatedAllocation& dedicated, const DedicatedAllocation::Piece& piece) const {
  block.invalidate(piece.range);
  copyInto(*dedicated.block, {piece.offset, piece.offset + piece.range.size()}, block.mapped + piece.range.begin);
}

void Allocation::dropDedicated(const DedicatedAllocation& dedicated) {
  for (const auto& [range, offset] : dedicated.pieces) {
    dedicated.block->invalidate({offset, offset + range.size()});
    copyInto(block, range, dedicated.block->mapped + offset);
  }
  std::erase_if(dedicatedAllocations, [&](const auto& each) { return each.get() == &dedicated; });
}

}  // namespace carbon::vulkan
