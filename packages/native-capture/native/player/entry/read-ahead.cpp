#include "player/entry/read-ahead.h"

#include <unistd.h>

#include <cerrno>
#include <thread>
#include <utility>

#include "core/wire.h"
#include "player/playback.h"

namespace carbon {
namespace {

/** A larger part is rare, and its memory is given back. */
constexpr size_t kLargestSpare = 1 << 20;

/** Returns less than `size` only at the end. Stdio is no use here: flushing at the end would wait for its lock. */
size_t readInput(void* into, size_t size) {
  size_t done = 0;
  while (done < size) {
    const ssize_t found = read(STDIN_FILENO, static_cast<uint8_t*>(into) + done, size - done);
    if (found > 0)
      done += found;
    else if (found == 0 || errno != EINTR)
      break;
  }
  return done;
}

/** Reads standard input's next part into `part`, or returns false at its end. */
bool readPart(std::vector<uint8_t>& part) {
  wire::PartHeader header;
  const size_t found = readInput(&header, sizeof header);
  if (!found) return false;
  part.resize(Playback::partSize(bytesAt(&header, found)));
  memcpy(part.data(), &header, sizeof header);
  const size_t rest = part.size() - sizeof header;
  if (readInput(part.data() + sizeof header, rest) != rest) Decoder::fail("the calls end inside a part");
  return true;
}

}  // namespace

ReadAhead::ReadAhead(size_t mostBytes) : mostBytes_(mostBytes) { std::thread(&ReadAhead::readAll, this).detach(); }

void ReadAhead::readAll() {
  std::exception_ptr failure;
  try {
    for (Part part; readPart(part);) {
      std::unique_lock lock(mutex_);
      waitingBytes_ += part.size();
      waiting_.push_back(std::exchange(part, {}));
      changed_.notify_all();
      changed_.wait(lock, [this] { return waitingBytes_ < mostBytes_; });
      if (spare_.empty()) continue;
      part = std::move(spare_.back());
      spare_.pop_back();
    }
  } catch (...) {
    failure = std::current_exception();
  }
  const std::lock_guard lock(mutex_);
  failure_ = failure;
  ended_ = true;
  changed_.notify_all();
}

void ReadAhead::awaitEnd() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return ended_; });
}

Bytes ReadAhead::next() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return ended_ || !waiting_.empty(); });
  if (waiting_.empty() && failure_) std::rethrow_exception(failure_);
  if (waiting_.empty()) return {};
  if (!ended_ && playing_.capacity() <= kLargestSpare) spare_.push_back(std::move(playing_));
  playing_ = std::move(waiting_.front());
  waiting_.pop_front();
  waitingBytes_ -= playing_.size();
  changed_.notify_all();
  return {playing_.data(), playing_.size()};
}

}  // namespace carbon
