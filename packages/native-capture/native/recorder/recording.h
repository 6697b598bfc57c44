#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "recorder/blob-index.h"
#include "recorder/call-order.h"
#include "recorder/destination.h"
#include "recorder/part-stream.h"
#include "recorder/signature.h"

namespace carbon {

class Outbox;
class Ranges;
class ThreadWriter;

/** This process's trace. It is never destroyed, since the program may call the API at any point of its exit. */
class Recording {
 public:
  /** No writer is added while this exists. */
  struct Writers {
    std::unique_lock<std::mutex> lock;
    const std::vector<ThreadWriter*>& all;
  };

  static Recording& current();

  /** Finds where the parts go, at the first use of an API. Until then, and after `stop`, calls are dropped. */
  void start();
  /** Says why, once, and keeps what has been written. */
  void stop(const std::string& reason);
  /** Marks the trace as complete and hands it over. */
  void finish();

  bool active() const { return state() >= State::writing; }
  /** Active, and writing to a folder. */
  bool writing() const { return state() == State::writing; }
  bool streaming() const { return state() == State::streaming; }

  // These are fixed by `start`.
  const std::string& folder() const { return destination_.folder; }
  /** Null unless the parts are streamed. */
  Outbox* outbox() const { return outbox_; }
  /** Null unless ranges are wanted. */
  Ranges* ranges() const { return ranges_; }
  /** A `carbon` process cuts the ranges as the calls arrive, and forgets the rest. */
  bool cutLive() const { return outbox_ && ranges_; }

  void describe(Signature& signature) {
    if (signature.storedIn.load(std::memory_order_acquire) != generation_) store(signature);
  }

  /** Merges the members of a JSON object into the trace's properties. */
  void addProperties(const std::string& json);
  /** Waits until the parts of all threads are on the disk. */
  void syncAll();

  /** A writer whose thread has ended, or a new one. */
  ThreadWriter* borrowWriter();
  void returnWriter(ThreadWriter* writer);
  Writers writers() { return {std::unique_lock(writersMutex_), writers_}; }

  SharedOrder order;
  BlobIndex blobs;
  /** Frames that have ended. */
  std::atomic<uint64_t> frames{0};
  std::atomic<uint32_t> threads{0};

 private:
  enum class State { idle, stopped, writing, streaming };

  explicit Recording(uint32_t generation) : generation_(generation) {}
  static void leaveParentsTrace();
  State state() const { return state_.load(std::memory_order_acquire); }
  void store(Signature& signature);
  void storeWithNeeds(Signature& signature, std::vector<Signature*>& begun);

  alignas(64) const uint32_t generation_;
  std::atomic<State> state_{State::idle};
  pid_t process_ = 0;
  Destination destination_;
  Outbox* outbox_ = nullptr;
  Ranges* ranges_ = nullptr;
  /** Guards the start and the meta stream. Like the next, it is taken at a first use, never for each call. */
  std::recursive_mutex mutex_;
  PartStream meta_{*this, PartKind::meta, 0};
  std::mutex writersMutex_;
  std::vector<ThreadWriter*> writers_;
  std::vector<ThreadWriter*> spareWriters_;
};

}  // namespace carbon
