#include "recorder/opencl/transfers.h"

#include <utility>

#include "opencl/hooks.h"
#include "recorder/opencl/events.h"
#include "recorder/opencl/host-memory.h"

namespace carbon::opencl {
namespace {

using Direction = Transfer::Direction;
using Transfers = std::vector<std::shared_ptr<Transfer>>;

/** Guards `pending` and each one's `finished`. No driver function is called under it. */
std::mutex mutex;
Transfers& pending = *new Transfers;

cl_transfer handleOf(Transfer& transfer) { return reinterpret_cast<cl_transfer>(&transfer); }

Transfers pendingNow() {
  const std::lock_guard lock(mutex);
  return pending;
}

/** Looks at what has arrived, and returns its checksum, or 0 if there is nothing to compare. */
uint64_t receive(Transfer& transfer) {
  if (transfer.direction == Direction::write || transfer.flags & CL_MAP_WRITE_INVALIDATE_REGION) return 0;
  // A map with no flags may be both read and written.
  if (transfer.direction == Direction::map && transfer.flags != CL_MAP_READ) {
    std::vector<uint8_t> storage;
    const auto bytes = transfer.view.packed(storage);
    transfer.before.assign(bytes.begin(), bytes.end());
  }
  return transfer.view.hash();
}

bool overlap(const HostView& a, const HostView& b) {
  const auto end = [](const HostView& view) { return view.row(view.rows * view.slices - 1) + view.rowSize; };
  return a.size() && b.size() && a.start < end(b) && b.start < end(a);
}

/** The caller holds the mutex. */
void finish(Transfer& transfer, bool succeeded) {
  if (std::exchange(transfer.finished, true)) return;
  if (succeeded && transfer.direction == Direction::write && transfer.view.hash() != transfer.recordedHash) {
    warnOnce("the source of a write changed while it waited for a user event, so a replay may differ");
  }
  // Of two reads into the same place, the program sees only the later.
  const bool overwritten =
      transfer.direction == Direction::read && std::ranges::any_of(pending, [&](const auto& other) {
        return !other->finished && other->direction == Direction::read && overlap(other->view, transfer.view);
      });
  record::carbonFinishTransfer(handleOf(transfer), succeeded && !overwritten ? receive(transfer) : 0);
}

}  // namespace

cl_int beginTransfer(Record& e, std::shared_ptr<Transfer> transfer, bool blocking) {
  const bool writes = transfer->direction == Direction::write;
  const UserEventWatch userEvents;
  const bool mayWait = blocking || !programMayHoldQueues();
  e.takeNumber();
  e.enqueue->unlock();
  const cl_event event = e.enqueue->event();
  const cl_int error = blocking || (mayWait && !writes) ? driver().clWaitForEvents(1, &event) : CL_SUCCESS;
  if (writes) e.upload = transfer->view.packed(e.storage);
  if (error && blocking) {
    e.enqueue->withholdEvent();
    return error;
  }
  // A player waits at the call itself, so nothing later in the trace may have been needed to let the command go.
  if (mayWait && !userEvents.anySet()) {
    if (!error) e.hash = receive(*transfer);
    transfer->finished = true;
    return CL_SUCCESS;
  }
  if (writes) transfer->recordedHash = transfer->view.hash();
  e.pending = handleOf(*transfer);
  e.enqueue->follow(std::move(transfer));
  return CL_SUCCESS;
}

void followTransfer(const std::shared_ptr<Transfer>& transfer, cl_event event) {
  driver().clRetainEvent(event);
  transfer->event = event;
  // The last owner releases the event, since another thread may be asking about it.
  const std::shared_ptr<Transfer> followed(transfer.get(),
                                           [transfer](Transfer*) { driver().clReleaseEvent(transfer->event); });
  {
    const std::lock_guard lock(mutex);
    pending.push_back(followed);
  }
  const auto completed = [](cl_event, cl_int status, void* given) {
    const std::unique_ptr<std::shared_ptr<Transfer>> own(static_cast<std::shared_ptr<Transfer>*>(given));
    (*own)->complete = status == CL_COMPLETE;
  };
  driver().clSetEventCallback(event, CL_COMPLETE, completed, new std::shared_ptr(transfer));
}

bool abandonTransfer(Transfer& transfer) {
  const std::lock_guard lock(mutex);
  return std::exchange(transfer.finished, true);
}

void noticeFinishedWork(cl_event complete) {
  if (isInCallback()) {
    const std::lock_guard lock(mutex);
    for (const auto& transfer : pending) {
      if (transfer->complete || transfer->event == complete) finish(*transfer, true);
    }
    return;
  }
  for (const auto& transfer : pendingNow()) {
    const auto status = ask<cl_int>(driver().clGetEventInfo, transfer->event, CL_EVENT_COMMAND_EXECUTION_STATUS);
    if (status > CL_COMPLETE) continue;
    const std::lock_guard lock(mutex);
    finish(*transfer, status == CL_COMPLETE);
    std::erase(pending, transfer);
  }
  noticeIdleHostMemory();
}

void recordLateUploads() {
  const std::lock_guard lock(mutex);
  for (const auto& transfer : pending) {
    if (transfer->direction != Direction::write || transfer->finished || transfer->complete) continue;
    const uint64_t hash = transfer->view.hash();
    if (std::exchange(transfer->recordedHash, hash) == hash) continue;
    std::vector<uint8_t> storage;
    record::carbonRefillTransfer(handleOf(*transfer), transfer->view.size(), transfer->view.packed(storage).data());
  }
}

void awaitPendingTransfers() {
  if (programMayHoldQueues()) return;
  for (const auto& transfer : pendingNow()) driver().clWaitForEvents(1, &transfer->event);
  noticeFinishedWork();
}

}  // namespace carbon::opencl
