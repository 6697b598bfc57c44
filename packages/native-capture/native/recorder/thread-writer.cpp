#include "recorder/thread-writer.h"

#include <pthread.h>

#include <algorithm>
#include <utility>

#include "core/hash.h"
#include "recorder/api-scope.h"
#include "recorder/call-printer.h"
#include "recorder/flush-behaviour.h"
#include "recorder/frame-grab.h"
#include "recorder/keep-errno.h"
#include "recorder/live/call-lock.h"
#include "recorder/live/outbox.h"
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
      order_(recording.order),
      calls_(recording, PartKind::calls, stream),
      data_(recording, PartKind::data, stream),
      syncOnEntry_(flushesOnEntry()),
      syncOnReturn_(flushesOnReturn()),
      printsCalls_(settings().debugOutputCalls),
      plain_(!syncOnReturn_ && !printsCalls_) {}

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
  // A process that cuts ranges forgets the data that no live object holds, so nothing may refer back to it.
  const bool shared = !recording.cutLive();
  const XXH128_hash_t digest = shared ? XXH3_128bits(bytes, size) : XXH128_hash_t{};
  const BlobHash hash{digest.low64, digest.high64};
  std::optional<BlobPlace> place = shared ? recording.blobs.find(hash) : std::nullopt;
  if (!place) {
    const uint8_t* stored = data_.append(wire::kBlob, {static_cast<const char*>(bytes), size});
    if (!stored) return;
    place = {data_.number(), data_.partIndex(), uint32_t(data_.offsetOf(stored))};
    if (shared) recording.blobs.add(hash, *place);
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
  const bool takesTurns = (recording.streaming() && recording.cutLive()) || grabsFrames();
  if (takesTurns && ApiScope::inside() && !numbered_) call_lock::takeTurnToEndFrame();
  endsFrame_ = true;
  plain_ = false;
}

// A reserved block would keep the other end waiting for numbers that may never be used.
uint64_t ThreadWriter::takeOpenNumber() {
  const std::lock_guard lock(streamLock);
  numbered_ = true;
  return openNumber = order_.take();
}

void ThreadWriter::giveUpNumber() {
  const std::lock_guard lock(streamLock);
  numbered_ = false;
  openNumber = UINT64_MAX;
}

void ThreadWriter::commitWithRecords(uint64_t number, size_t size) {
  std::unique_lock lock(streamLock, std::defer_lock);
  if (numbered_) lock.lock();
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
  if (std::exchange(numbered_, false)) {
    openNumber = UINT64_MAX;
    lock.unlock();
  }
  if (printsCalls_ && recording.active()) printCall(number, thread_, {scratch.data(), size});
  if (syncOnReturn_) flush();
  if (endsFrame_) {
    recording.frames++;
    ApiScope::addChore(ApiScope::kEndFrame);
  }
  uses_.clear();
  endsFrame_ = false;
  plain_ = !syncOnReturn_ && !printsCalls_;
}

void ThreadWriter::sync() const {
  data_.sync();
  calls_.sync();
}

void ThreadWriter::flush() {
  const KeepErrno keep;
  if (recording.streaming()) recording.outbox()->send();
  if (recording.writing()) sync();
}

}  // namespace carbon
