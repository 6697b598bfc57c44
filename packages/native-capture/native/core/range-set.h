#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <vector>

namespace carbon {

/** Bytes `[begin, end)`. */
struct Range {
  size_t begin = 0;
  size_t end = 0;

  size_t size() const { return end - begin; }
  bool empty() const { return begin >= end; }
  Range within(Range other) const { return {std::max(begin, other.begin), std::min(end, other.end)}; }
  /** The smallest range that holds both. */
  Range joinedWith(Range other) const {
    if (empty() || other.empty()) return empty() ? other : *this;
    return {std::min(begin, other.begin), std::max(end, other.end)};
  }
};

/** A set of bytes, kept as ranges that neither overlap nor touch. */
class RangeSet {
 public:
  bool empty() const { return ends_.empty(); }
  void clear() { ends_.clear(); }

  void add(Range range) {
    if (range.empty()) return;
    for (auto at = ends_.lower_bound(range.begin); at != ends_.end() && at->second <= range.end; at = ends_.erase(at)) {
      range = {std::min(range.begin, at->second), std::max(range.end, at->first)};
    }
    ends_[range.end] = range.begin;
  }

  void remove(Range range) {
    if (range.empty()) return;
    for (auto at = ends_.upper_bound(range.begin); at != ends_.end() && at->second < range.end;) {
      const Range old{at->second, at->first};
      at = ends_.erase(at);
      if (old.begin < range.begin) ends_[range.begin] = old.begin;
      if (old.end > range.end) ends_[old.end] = range.end;
    }
  }

  bool overlaps(Range range) const {
    const auto at = ends_.upper_bound(range.begin);
    return at != ends_.end() && at->second < range.end;
  }

  /** The parts of the set that lie in `range`, in order. */
  std::vector<Range> within(Range range = {0, ~size_t(0)}) const {
    std::vector<Range> found;
    for (auto at = ends_.upper_bound(range.begin); at != ends_.end() && at->second < range.end; ++at) {
      found.push_back(Range{at->second, at->first}.within(range));
    }
    return found;
  }

 private:
  /** From each range's end to its beginning. */
  std::map<size_t, size_t> ends_;
};

}  // namespace carbon
