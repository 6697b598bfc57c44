#include "recorder/opencl/enqueue.h"

#include <set>

#include "opencl/hooks.h"
#include "recorder/inexact.h"
#include "recorder/opencl/followed-event.h"
#include "recorder/opencl/host-memory.h"
#include "recorder/opencl/live-commands.h"
#include "recorder/opencl/mappings.h"
#include "recorder/opencl/transfers.h"

namespace carbon::opencl {
namespace {

/** Recursive, because a driver may run a callback inside the call. */
std::recursive_mutex& mutexOf(cl_command_queue queue) {
  static std::recursive_mutex mutexes[61];
  return mutexes[reinterpret_cast<uintptr_t>(queue) % std::size(mutexes)];
}

}  // namespace

Enqueue::Enqueue(cl_command_queue queue, cl_event*& event) : queue_(queue), lock_(mutexOf(queue)), asked_(event) {
  event = &made_;
}

void Enqueue::uses(cl_mem memory) { use(storageOf(memory)); }
void Enqueue::usesSvm(const void* pointer) { use(svmAt(pointer)); }

void Enqueue::uses(cl_kernel kernel) {
  for (const auto& storage : storagesOf(kernel)) use(storage);
  if (!anySvm()) return;
  // Drivers forgive a kernel that follows a pointer to SVM which the program has not declared.
  for (const auto& storage : svmOf(ask<cl_context>(driver().clGetKernelInfo, kernel, CL_KERNEL_CONTEXT))) {
    if (!storage->fineGrained) {
      use(storage);
      continue;
    }
    // The program may be writing to this meanwhile, so the kernel's own writes must pass for the program's.
    const auto lock = lockStorage();
    recordHostWrites(*storage);
    reachesFineGrained_ = true;
    reachesAtomics_ |= storage->atomics;
  }
}

void Enqueue::use(const std::shared_ptr<Storage>& storage) {
  if (!storage) return;
  if (!subject_) subject_ = storage.get();
  const auto lock = lockStorage();
  recordMappedWrites(*storage);
  if (!storage->watched) return;
  recordHostWrites(*storage);
  storage->users++;
  used_.push_back(storage);
  reachesFineGrained_ |= storage->fineGrained;
}

void Enqueue::unlock() {
  if (made_) noteEnqueued(queue_, made_);
  lock_.unlock();
}

/** The program may write to fine-grained SVM at any time. Only a wait here tells its writes from the command's. */
void Enqueue::finishUses() {
  if (!used_.empty()) followUse(used_, made_);
  if (!reachesFineGrained_ || !made_ || isInCallback() || anyUserEventUnset()) return;
  // With atomics, a kernel may be waiting for the host.
  const bool mayWait = !programMayHoldQueues() && !reachesAtomics_;
  driver().clFlush(queue_);
  if (mayWait) {
    driver().clWaitForEvents(1, &made_);
  } else if (const FollowedEvent command(made_); !waitBriefly([&] { return command.reported() <= CL_COMPLETE; })) {
    noteInexact("fine-grained SVM",
                "a command ran on while the program could write there, and such writes are not found");
    return;
  }
  noticeFinishedWork();
  const auto lock = lockStorage();
  for (const auto& storage : std::set(used_.begin(), used_.end())) {
    // The program reads the results with no call, so this is all that a replay can check.
    if (!storage->fineGrained || storage->users || storage->stale || storage->bytes.empty()) continue;
    record::carbonCheckSVM(storage->svm(), HostView::ofBytes(storage->copy.data(), storage->copy.size()).hash());
  }
}

void Enqueue::finish() {
  if (lock_) unlock();
  if (transfer_) followTransfer(transfer_, made_);
  finishUses();
  if (!made_) return;
  if (asked_) {
    *asked_ = made_;
  } else {
    driver().clReleaseEvent(made_);
  }
}

}  // namespace carbon::opencl
