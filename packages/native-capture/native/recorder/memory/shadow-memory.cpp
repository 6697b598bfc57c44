#include "recorder/memory/shadow-memory.h"

#include <cstring>
#include <mutex>

#include "core/byte-diff.h"
#include "recorder/log.h"
#include "recorder/settings.h"

namespace carbon {
namespace {

/** Below this, comparing everything is as quick as asking the kernel. */
constexpr size_t kSmallestWatched = 256 << 10;

uint64_t wordAt(const uint8_t* bytes) {
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return word;
}

bool hasZeroByte(uint64_t word) { return (word - 0x0101010101010101u) & ~word & 0x8080808080808080u; }

void widenToAddresses(std::vector<Range>& runs, const uint8_t* before, const uint8_t* after, size_t size,
                      Range values) {
  const auto holdsAddress = [&](size_t at) {
    const auto isAddress = [&](const uint8_t* bytes) { return wordAt(bytes + at) - values.begin < values.size(); };
    return at + 8 <= size && (isAddress(before) || isAddress(after));
  };
  for (Range& run : runs) {
    if (holdsAddress(run.begin / 8 * 8)) run.begin = run.begin / 8 * 8;
    if (run.end % 8 && holdsAddress(run.end / 8 * 8)) run.end = run.end / 8 * 8 + 8;
  }
}

}  // namespace

std::unique_ptr<ShadowMemory> ShadowMemory::create(uint8_t* real, size_t size, uint8_t* programOwned) {
  std::unique_ptr<ShadowMemory> shadow(new ShadowMemory(real, size));
  std::unique_ptr<WriteWatcher>& watcher = shadow->watcher_;
  const std::string& mode = settings().memoryTrackingMode;
  if (!programOwned && mode == "page_guard") {
    watcher = watchByGuarding(size, [memory = shadow.get()](size_t page) { memory->pullPiece(memory->bytesOf(page)); });
  } else if (!programOwned && (mode == "write_watch" || (mode.empty() && size >= kSmallestWatched))) {
    watcher = watchByWriteProtection(size);
  }
  if (static std::atomic<bool> said;
      !watcher && !programOwned && !mode.empty() && mode != "compare" && !said.exchange(true)) {
    logWarning("this system does not allow the tracking mode " + mode + ", so compare is used");
  }
  if (!watcher) watcher = watchByComparing(size, programOwned);
  return watcher && shadow->reference() ? std::move(shadow) : nullptr;
}

const uint8_t* ShadowMemory::knownAt(size_t offset) const {
  return written_[offset / pageSize()].load(std::memory_order_relaxed) ? reference() + offset
                                                                       : &zeros_[offset % pageSize()];
}

Range ShadowMemory::push(Range range, const PushRules& rules, RunBatch& batch) {
  Range span{size_, 0};
  watcher_->scan({range.begin / pageSize(), pagesIn(std::min(range.end, size_))}, [&](size_t index) {
    const Range page = bytesOf(index);
    if (memcmp(watcher_->bytes + page.begin, knownAt(page.begin), page.size()) == 0) return false;
    span = {std::min(span.begin, page.begin), page.end};
    return pushPage(page, rules, batch);
  });
  return span;
}

bool ShadowMemory::pushPage(Range page, const PushRules& rules, RunBatch& batch) {
  // Another thread may be writing the page. One reading of it goes to the reference, the device and the trace alike.
  const bool deviceMayWrite = rules.deviceMayWrite.overlaps(page);
  const std::lock_guard lock(lock_);
  const uint8_t* known = knownAt(page.begin);
  memcpy(snapshot_.data(), watcher_->bytes + page.begin, page.size());
  runs_.clear();
  diffBytes(known, snapshot_.data(), page.size(), deviceMayWrite ? 0 : RunBatch::kJoinedGap, runs_);
  for (size_t at = 0; rules.changed && at < runs_.size(); at++) {
    rules.changed->add({page.begin + runs_[at].begin, page.begin + runs_[at].end});
  }
  if (!rules.addresses.empty()) widenToAddresses(runs_, known, snapshot_.data(), page.size(), rules.addresses);
  if (staleDeviceWrites.overlaps(page)) {
    RangeSet taken;
    for (const Range old : staleDeviceWrites.within(page)) taken.add(old);
    for (const Range busy : rules.deviceMayWrite.within(page)) taken.remove(busy);
    for (const Range old : taken.within()) {
      staleDeviceWrites.remove(old);
      runs_.push_back({old.begin - page.begin, old.end - page.begin});
    }
    std::ranges::sort(runs_, {}, &Range::begin);
  }
  size_t done = 0;
  for (Range run : runs_) {
    run.begin = std::max(run.begin, done);
    if (run.empty()) continue;
    done = run.end;
    memcpy(real_ + page.begin + run.begin, &snapshot_[run.begin], run.size());
    memcpy(reference_.get() + page.begin + run.begin, &snapshot_[run.begin], run.size());
    batch.add({page.begin + run.begin, page.begin + run.end}, &snapshot_[run.begin]);
  }
  if (!written_[page.begin / pageSize()].exchange(true, std::memory_order_relaxed)) {
    const Range pages = filling_.noteFirstUse(page.begin / pageSize());
    const Range block = Range{pages.begin * pageSize(), pages.end * pageSize()}.within({0, size_});
    if (!block.empty()) {
      for (uint8_t* copy : {real_, reference_.get()}) populate(copy + block.begin, block.size());
      watcher_->expectWrites(pages);
    }
  }
  return true;
}

void ShadowMemory::pull(Range range, RangeSet& changed) {
  range = range.within({0, size_});
  for (size_t page = range.begin / pageSize(); page < pagesIn(range.end); page++) {
    changed.add(pullPiece(bytesOf(page).within(range)));
  }
}

/** Runs in a signal handler too, so it allocates nothing. */
Range ShadowMemory::pullPiece(Range piece) {
  uint8_t* known = reference_.get();
  uint8_t* shown = watcher_->bytes;
  const std::lock_guard lock(lock_);
  if (piece.empty() || memcmp(real_ + piece.begin, knownAt(piece.begin), piece.size()) == 0) return {};
  written_[piece.begin / pageSize()].store(true, std::memory_order_relaxed);
  Range span{piece.end, piece.begin};
  const auto take = [&](size_t at, uint8_t byte) {
    if (byte == known[at]) return;
    shown[at] = known[at] = byte;
    span = {std::min(span.begin, at), at + 1};
  };
  // Only bytes that the device changed are stored: the host may be writing their neighbours.
  size_t at = piece.begin;
  for (; at + 8 <= piece.end; at += 8) {
    const uint64_t word = wordAt(real_ + at);
    const uint64_t changes = word ^ wordAt(known + at);
    if (!changes) continue;
    if (!hasZeroByte(changes)) {
      memcpy(shown + at, &word, 8);
      memcpy(known + at, &word, 8);
      span = {std::min(span.begin, at), at + 8};
      continue;
    }
    for (size_t byte = 0; byte < 8; byte++) take(at + byte, uint8_t(word >> byte * 8));
  }
  for (; at < piece.end; at++) take(at, real_[at]);
  return span;
}

}  // namespace carbon
