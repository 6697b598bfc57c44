#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <mutex>
#include <vector>

#include "player/bytes.h"

namespace carbon {

/**
 * Reads the parts on standard input on a thread of its own. The caller makes them in bursts, as it unpacks its own
 * larger parts, and a pipe holds too little to keep the player busy in between. It must last until the process ends.
 */
class ReadAhead {
 public:
  /** @param mostBytes The thread rests while this much waits to be played. */
  explicit ReadAhead(size_t mostBytes);

  /** Waits until all of the input has been read. */
  void awaitEnd();
  /** The next part, which lasts until the next call, or null bytes at the end. It throws where the input is damaged. */
  Bytes next();

 private:
  using Part = std::vector<uint8_t>;

  void readAll();

  const size_t mostBytes_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Part> waiting_;
  size_t waitingBytes_ = 0;
  /** Memory to use again, since fresh pages cost more than the reading. */
  std::vector<Part> spare_;
  Part playing_;
  bool ended_ = false;
  std::exception_ptr failure_;
};

}  // namespace carbon
