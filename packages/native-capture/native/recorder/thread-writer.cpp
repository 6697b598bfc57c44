#include "recorder/thread-writer.h"

#include <pthread.h>

#include <algorithm>
#include <utility>

#include "core/hash.h"
#include "recorder/api-scope.h"
#include "recorder/settings.h"

namespace carbon {
namespace {

constexpr size_t kPositionSize = 2 + 2 * wire::kLongestVarint;

// A key, not a thread_local object: its destructor runs after those of the program, which may still call the API.
pthread_key_t exitKey(void (*destructor)(void*)) {
  static const pthread_key_t key = [destructor] {
    pthread_key_t made;
    pthread_key_create(&made, destructor);
    return made;
  }();
  return key;
}

}  // namespace

ThreadWriter::ThreadWriter(Recording& recording, uint32_t stream)
    : recording(recording),
      order(recording.order),
      calls_(recording, "calls", stream),
      data_(recording, "data", stream),
      syncOnEntry_(settings().flushBehaviour == 2u || settings().flushBehaviour == 4u),
      syncOnReturn_(settings().flushBehaviour == 3u || settings().flushBehaviour == 4u),
      plain_(!syncOnReturn_) {}

ThreadWriter& ThreadWriter::findFree() {
  Recording& recording = Recording::current();
  if (!mine_) {
    mine_ = recording.borrowWriter();
    mine_->adopt(recording.threads++);
    pthread_setspecific(exitKey(threadEnded), mine_);
  }
  ThreadWriter* writer = mine_;
  for (; writer->busy_; writer = writer->inner_) {
    if (writer->inner_) continue;
    writer->inner_ = recording.borrowWriter();
    writer->inner_->adopt(writer->thread_);
  }
  return *writer;
}

void ThreadWriter::threadEnded(void* first) {
  mine_ = nullptr;
  for (auto* writer = static_cast<ThreadWriter*>(first); writer;) {
    ThreadWriter* inner = std::exchange(writer->inner_, nullptr);
    writer->recording.returnWriter(writer);
    writer = inner;
  }
}

void ThreadWriter::abandon() {
  if (std::exchange(mine_, nullptr)) pthread_setspecific(exitKey(threadEnded), nullptr);
}

void ThreadWriter::adopt(uint32_t thread) {
  thread_ = thread;
  if (calls_.room() >= kPositionSize || calls_.beginPart(kPositionSize)) {
    calls_.commit(putPosition(calls_.at(), expected_));
  }
}

uint8_t* ThreadWriter::putPosition(uint8_t* at, uint64_t number) const {
  uint8_t* end = wire::putVarint(wire::putVarint(at + 2, number), thread_);
  at[0] = uint8_t(end - at - 1);
  at[1] = wire::kPosition;
  return end;
}

void ThreadWriter::useBlob(const void* bytes, size_t size) {
  if (!recording.active()) return;
  const XXH128_hash_t digest = XXH3_128bits(bytes, size);
  const BlobHash hash{digest.low64, digest.high64};
  std::optional<BlobPlace> place = recording.blobs.find(hash);
  if (!place) {
    const uint8_t* stored = data_.append(wire::kBlob, {static_cast<const char*>(bytes), size});
    if (!stored) return;
    place = {data_.number(), data_.partIndex(), uint32_t(data_.offsetOf(stored))};
    recording.blobs.add(hash, *place);
  }
  uint8_t entry[4 * wire::kLongestVarint];
  uint8_t* end = entry;
  for (const uint64_t value : {size_t(place->stream), size_t(place->part), size_t(place->offset), size}) {
    end = wire::putVarint(end, value);
  }
  uses_.insert(uses_.end(), entry, end);
  plain_ = false;
}

void ThreadWriter::markFrameEnd() {
  endsFrame_ = true;
  plain_ = false;
}

void ThreadWriter::commitWithRecords(uint64_t number, size_t size) {
  const size_t needed = kPositionSize + uses_.size() + size + 3 * wire::kLongestVarint;
  const bool fits = calls_.room() >= needed;
  if (recording.active() && (fits || calls_.beginPart(needed))) {
    uint8_t* at = calls_.at();
    if (!fits || number != expected_) at = putPosition(at, number);
    if (!uses_.empty()) {
      at = std::ranges::copy(uses_, wire::putVarint(wire::putVarint(at, uses_.size() + 1), wire::kUses)).out;
    }
    if (endsFrame_) at = wire::putVarint(wire::putVarint(at, 1), wire::kFrameEnd);
    calls_.commit(std::copy_n(scratch.data(), size, wire::putVarint(at, size)));
    expected_ = number + 1;
  }
  calls_.setEntered(0);
  if (syncOnReturn_) sync();
  if (endsFrame_) {
    recording.frames++;
    ApiScope::addChore(ApiScope::kEndFrame);
  }
  uses_.clear();
  endsFrame_ = false;
  plain_ = !syncOnReturn_;
}

void ThreadWriter::sync() {
  data_.sync();
  calls_.sync();
}

}  // namespace carbon
