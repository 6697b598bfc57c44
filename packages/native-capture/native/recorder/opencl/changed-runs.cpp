#include "recorder/opencl/changed-runs.h"

#include <cstring>

#include "core/byte-diff.h"
#include "recorder/opencl/storage.h"

namespace carbon::opencl {
namespace {

constexpr size_t kGap = 16;
constexpr size_t kWord = sizeof(void*);

/** A player that cannot give SVM its old addresses changes pointers, so it needs each one whole. */
void widenToPointers(std::vector<Range>& ranges, std::span<const uint8_t> before, std::span<const uint8_t> after) {
  const auto holdsPointer = [&](size_t at) {
    if (at + kWord > after.size()) return false;
    uintptr_t old, now;
    memcpy(&old, &before[at], kWord);
    memcpy(&now, &after[at], kWord);
    return mayPointToSvm(old) || mayPointToSvm(now);
  };
  RangeSet widened;
  for (const auto [begin, end] : ranges) {
    const size_t first = begin / kWord * kWord, last = (end - 1) / kWord * kWord;
    widened.add({holdsPointer(first) ? first : begin, holdsPointer(last) ? last + kWord : end});
  }
  ranges = widened.within();
}

}  // namespace

ChangedRuns::ChangedRuns(std::span<const uint8_t> before, std::span<const uint8_t> after, bool exact) {
  std::vector<Range> ranges;
  if (!before.empty()) diffBytes(before.data(), after.data(), after.size(), exact ? 0 : kGap, ranges);
  size_t changed = 0;
  for (const Range& range : ranges) changed += range.size();
  // A program that replaces everything leaves a few bytes equal by chance, which would tie a trim to the old contents.
  if (before.empty() || (!exact && changed > after.size() / 2)) {
    ranges = {{0, after.size()}};
  } else if (anySvm()) {
    widenToPointers(ranges, before, after);
  }
  for (const Range& range : ranges) {
    runs.push_back({range.begin, range.size()});
    bytes.insert(bytes.end(), after.data() + range.begin, after.data() + range.end);
  }
}

void ChangedRuns::applyTo(std::vector<uint8_t>& before) const {
  if (before.empty()) before.resize(bytes.size());
  const uint8_t* from = bytes.data();
  for (const auto [origin, size] : runs) memcpy(before.data() + origin, from, size), from += size;
}

}  // namespace carbon::opencl
