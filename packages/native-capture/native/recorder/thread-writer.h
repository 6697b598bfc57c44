#pragma once

#include <cstring>
#include <vector>

#include "recorder/recording.h"

namespace carbon {

/** One thread's streams of calls and of bulk data. It passes to a later thread when its own ends. */
class ThreadWriter {
 public:
  ThreadWriter(Recording& recording, uint32_t stream);

  /** This thread's writer, held until `release`. A call made inside another gets a second one. */
  static ThreadWriter& acquire() {
    ThreadWriter* writer = mine_;
    if (!writer || writer->busy_) writer = &findFree();
    writer->busy_ = true;
    return *writer;
  }
  void release() {
    busy_ = false;
    if (numbered_) [[unlikely]]
      giveUpNumber();
  }

  /** A number above all those taken so far. */
  uint64_t takeNumber() { return recording.streaming() ? takeOpenNumber() : order_.take(); }
  /** A number for a call that only adds to an object of this thread. */
  uint64_t takeLocalNumber() { return recording.streaming() ? takeOpenNumber() : order_.takeLocal(); }

  /** In a forked child: forgets the parent's writer without touching its files. */
  static void abandon();

  /** Marks the command as in progress, so that a trace which ends inside it can say so. */
  void enter(uint32_t commandId) {
    calls_.setEntered(commandId + 1);
    if (syncOnEntry_) flush();
  }

  /** Stores bulk data, unless the trace has it, and notes it for the next call. */
  void useBlob(const void* bytes, size_t size);
  void markFrameEnd();

  /** Writes the call that lies in `scratch[0, size)`: its tag, then its payload. */
  void commit(uint64_t number, size_t size) {
    if (number != expected_ || size > kShortCall || calls_.room() <= kShortCall || !plain_ || !recording.writing()) {
      return commitWithRecords(number, size);
    }
    uint8_t* at = calls_.at();
    *at = uint8_t(size);
    // A fixed size compiles to a few moves. The excess lies beyond `used`.
    memcpy(at + 1, scratch.data(), kShortCall);
    calls_.commit(at + 1 + size);
    calls_.setEntered(0);
    expected_++;
  }

  /** Waits until its parts are on the disk. Any thread may call it. */
  void sync() const;

  Recording& recording;
  /** In a streamed recording it is held to take a number or to commit, and only the outbox ever competes for it. */
  std::mutex streamLock;
  /** Under that lock: the number of a call that is still to be committed. */
  uint64_t openNumber = UINT64_MAX;
  std::vector<uint8_t> scratch = std::vector<uint8_t>(4096);

 private:
  static constexpr size_t kShortCall = 64;

  static ThreadWriter& findFree();
  static void threadEnded(void* first);
  void adopt(uint32_t thread);
  uint8_t* putPosition(uint8_t* at, uint64_t number) const;
  void commitWithRecords(uint64_t number, size_t size);
  uint64_t takeOpenNumber();
  void giveUpNumber();
  void flush();

  static inline thread_local ThreadWriter* mine_ __attribute__((tls_model("initial-exec"))) = nullptr;

  CallOrder order_;
  PartStream calls_;
  PartStream data_;
  const bool syncOnEntry_;
  const bool syncOnReturn_;
  const bool printsCalls_;
  /** No record need stand before the next call, and nothing follow it. */
  bool plain_;
  bool endsFrame_ = false;
  bool busy_ = false;
  /** `openNumber` is set. */
  bool numbered_ = false;
  uint32_t thread_ = 0;
  /** The number that a reader assumes for the next call. */
  uint64_t expected_ = 0;
  std::vector<uint8_t> uses_;
  ThreadWriter* inner_ = nullptr;
};

}  // namespace carbon
