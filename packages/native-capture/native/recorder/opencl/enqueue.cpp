#include "recorder/opencl/enqueue.h"

#include "recorder/opencl/driver.h"
#include "recorder/opencl/host-memory.h"
#include "recorder/opencl/transfers.h"

namespace carbon::opencl {
namespace {

/** Recursive, because a driver may run a callback inside the call. */
std::recursive_mutex& mutexOf(cl_command_queue queue) {
  static std::recursive_mutex mutexes[61];
  return mutexes[reinterpret_cast<uintptr_t>(queue) % std::size(mutexes)];
}

}  // namespace

Enqueue::Enqueue(cl_command_queue queue, cl_event*& event) : lock_(mutexOf(queue)), asked_(event) { event = &made_; }

void Enqueue::uses(cl_mem memory) { use(hostMemoryOf(memory)); }

void Enqueue::uses(cl_kernel kernel) {
  for (auto& memory : hostMemoryOf(kernel)) use(std::move(memory));
}

void Enqueue::use(std::shared_ptr<HostMemory> memory) {
  if (!memory) return;
  beginUse(*memory);
  used_.push_back(std::move(memory));
}

void Enqueue::finish() {
  if (lock_) lock_.unlock();
  for (const auto& memory : used_) endUse(memory, made_);
  if (!made_) return;
  if (transfer_) followTransfer(transfer_, made_);
  if (asked_) {
    *asked_ = made_;
  } else {
    driver().clReleaseEvent(made_);
  }
}

}  // namespace carbon::opencl
