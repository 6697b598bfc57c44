#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "opencl/types.h"

namespace carbon::opencl {

struct HostMemory;
struct Transfer;

/**
 * Surrounds a call that adds a command to a queue. It holds the queue until the call has its number, so that the trace
 * has each queue's order. The driver writes the event here and not in the program's variable, which may be the wait
 * list.
 */
class Enqueue {
 public:
  Enqueue(cl_command_queue queue, cl_event*& event);

  /** Records what the program has written straight to the host memory of an object that the command uses. */
  void uses(cl_mem memory);
  void uses(cl_kernel kernel);

  cl_event event() const { return made_; }
  /** Null unless the program asked for the event. */
  cl_event* askedEvent() { return asked_ ? &made_ : nullptr; }
  /** Lets other threads at the queue, before a wait. */
  void unlock() { lock_.unlock(); }
  /** Follows a transfer that outlasts its record. */
  void follow(std::shared_ptr<Transfer> transfer) { transfer_ = std::move(transfer); }
  /** For a blocking call whose command failed: the program gets no event. */
  void withholdEvent() { asked_ = nullptr; }

  /** After the record is committed. */
  void finish();

 private:
  void use(std::shared_ptr<HostMemory> memory);

  std::unique_lock<std::recursive_mutex> lock_;
  cl_event* asked_;
  cl_event made_ = nullptr;
  std::vector<std::shared_ptr<HostMemory>> used_;
  std::shared_ptr<Transfer> transfer_;
};

}  // namespace carbon::opencl
