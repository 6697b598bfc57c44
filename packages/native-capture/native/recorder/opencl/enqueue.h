#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "recorder/opencl/storage.h"

namespace carbon::opencl {

/**
 * Surrounds a call that adds a command to a queue. It holds the queue until the call has its number, so that the trace
 * has each queue's order. The driver writes the event here and not in the program's variable, which may be the wait
 * list.
 */
class Enqueue {
 public:
  Enqueue(cl_command_queue queue, cl_event*& event);

  /** Each records what the program has written, with no unmap so far, to memory that the command uses. */
  void uses(cl_mem memory);
  void uses(cl_kernel kernel);
  void usesSvm(const void* pointer);
  void use(const std::shared_ptr<Storage>& storage);

  /** The first storage that the command uses, or null. */
  const Storage* subject() const { return subject_; }
  cl_command_queue queue() const { return queue_; }
  cl_event event() const { return made_; }
  /** Null unless the program asked for the event. */
  cl_event* askedEvent() { return asked_ ? &made_ : nullptr; }
  /** Lets other threads at the queue, before a wait. */
  void unlock();
  /** Follows a transfer that outlasts its record. */
  void follow(std::shared_ptr<Transfer> transfer) { transfer_ = std::move(transfer); }
  /** For a blocking call whose command failed: the program gets no event. */
  void withholdEvent() { asked_ = nullptr; }

  /** After the record is committed. */
  void finish();

 private:
  void finishUses();

  const cl_command_queue queue_;
  std::unique_lock<std::recursive_mutex> lock_;
  cl_event* asked_;
  cl_event made_ = nullptr;
  const Storage* subject_ = nullptr;
  /** Those that are watched. */
  Storages used_;
  bool reachesFineGrained_ = false, reachesAtomics_ = false;
  std::shared_ptr<Transfer> transfer_;
};

}  // namespace carbon::opencl
