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

class ThreadWriter;

/** This process's trace. It is never destroyed, since the program may call the API at any point of its exit. */
class Recording {
 public:
  static Recording& current();

  /** Creates the parts folder, at the first use of an API. Until then, and after `stop`, calls are dropped. */
  void start();
  /** Says why, once, and keeps what has been written. */
  void stop(const std::string& reason);
  /** Marks the trace as complete. */
  void finish();
  bool active() const { return state_.load(std::memory_order_acquire) == State::active; }
  const std::string& folder() const { return destination_.folder; }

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

  SharedOrder order;
  BlobIndex blobs;
  /** Frames that have ended. */
  std::atomic<uint64_t> frames{0};
  std::atomic<uint32_t> threads{0};

 private:
  enum class State { idle, active, stopped };

  explicit Recording(uint32_t generation) : generation_(generation) {}
  static void leaveParentsTrace();
  void store(Signature& signature);
  void storeWithNeeds(Signature& signature, std::vector<Signature*>& begun);

  const uint32_t generation_;
  std::atomic<State> state_{State::idle};
  Destination destination_;
  /** Guards the rest. It is taken at a first use, never for each call. */
  std::recursive_mutex mutex_;
  PartStream meta_{*this, "meta", 0};
  std::vector<ThreadWriter*> spareWriters_;
  uint32_t streams_ = 0;
};

}  // namespace carbon
