#include "recorder/opencl/transfers.h"

#include <utility>

#include "opencl/hooks.h"
#include "recorder/inexact.h"
#include "recorder/opencl/followed-event.h"
#include "recorder/opencl/host-memory.h"
#include "recorder/opencl/late-write.h"
#include "recorder/opencl/live-commands.h"

namespace carbon::opencl {
namespace {

using Direction = Transfer::Direction;

struct Pending {
  std::shared_ptr<Transfer> transfer;
  /** The last owner releases the event, since another thread may be asking about it. */
  std::shared_ptr<FollowedEvent> command;
};

/** Guards `pending` and the members of its transfers. No driver function is called under it. */
std::mutex mutex;
auto& pending = *new std::vector<Pending>;

cl_transfer handleOf(Transfer& transfer) { return reinterpret_cast<cl_transfer>(&transfer); }

std::vector<Pending> pendingNow() {
  const std::lock_guard lock(mutex);
  return pending;
}

/** Looks at what has arrived, and returns its checksum, or 0 if there is nothing to compare. */
uint64_t receive(Transfer& transfer) {
  if (transfer.direction == Direction::read) {
    recordArrival(transfer.view, transfer.source);
    return transfer.overwritten ? 0 : transfer.view.hash();
  }
  if (transfer.direction != Direction::map) return 0;
  const bool invalidates = transfer.flags & CL_MAP_WRITE_INVALIDATE_REGION;
  // A map with no flags may be both read and written.
  if (!invalidates && transfer.flags != CL_MAP_READ) {
    std::vector<uint8_t> storage;
    const auto bytes = transfer.view.packed(storage);
    transfer.before.assign(bytes.begin(), bytes.end());
  }
  return invalidates || transfer.overwritten ? 0 : transfer.view.hash();
}

/** The caller holds the mutex. */
void finish(Transfer& transfer, bool succeeded) {
  if (transfer.finished.exchange(true)) return;
  // PoCL makes no callback for a command that has failed.
  if (transfer.held.exchange(false)) abandonOwnUserEvent();
  const bool isSettled = transfer.direction == Direction::write && !transfer.late && !transfer.overwritten;
  if (succeeded && isSettled && transfer.view.hash() != transfer.recordedHash) {
    noteInexact(nameOf(Kind::cl_transfer, &transfer),
                "the program changed the source of this write while it could run");
  }
  record::carbonFinishTransfer(handleOf(transfer), succeeded ? receive(transfer) : 0);
  // Only now, since another thread may record the mapping's writes at once.
  transfer.received = succeeded;
}

/** Of two reads into one place the program sees only the later, and only an in-order queue says which that is. */
void noteOverwrites(Transfer& read) {
  if (pendingNow().empty()) return;
  const bool inOrder =
      !(ask<cl_command_queue_properties>(driver().clGetCommandQueueInfo, read.queue, CL_QUEUE_PROPERTIES) &
        CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE);
  const std::lock_guard lock(mutex);
  for (const auto& [other, command] : pending) {
    if (other->finished || !overlap(other->view.extent(), read.view.extent())) continue;
    other->overwritten = true;
    if (other->direction == Direction::read && !(inOrder && other->queue == read.queue)) read.overwritten = true;
  }
}

/** Whether a command that has been enqueued may yet write to the bytes. */
bool isOwnedByQueue(std::span<const uint8_t> bytes, const Storage* target) {
  if (std::ranges::any_of(pendingNow(), [&](const Pending& each) {
        const Transfer& other = *each.transfer;
        return !other.finished && other.direction != Direction::write && overlap(other.view.extent(), bytes);
      })) {
    return true;
  }
  const auto lock = lockStorage();
  // The write itself counts as a user of its target.
  return std::ranges::any_of(storagesIn(bytes), [&](const auto& storage) {
    return !storage->watched || storage->users > (storage.get() == target);
  });
}

/** `ownedByQueue` says that a write's bytes are right only once it has run. */
cl_int begin(Record& e, std::shared_ptr<Transfer> transfer, bool blocking, bool mayWait, bool ownedByQueue) {
  const bool writes = transfer->direction == Direction::write;
  const UserEventWatch userEvents;
  e.takeNumber();
  e.enqueue->unlock();
  const cl_event event = e.enqueue->event();
  const bool receives = transfer->direction == Direction::read || transfer->direction == Direction::map;
  const bool waits = blocking || (mayWait && (receives || ownedByQueue));
  const cl_int error = waits ? driver().clWaitForEvents(1, &event) : CL_SUCCESS;
  if (writes && !transfer->late) e.upload = transfer->view.packed(e.storage);
  if (error && blocking) {
    e.enqueue->withholdEvent();
    return error;
  }
  // A player waits at the call itself, so nothing later in the trace may have been needed to let the command go.
  if ((blocking || mayWait) && !userEvents.anySet()) {
    if (!error) e.hash = receive(*transfer);
    transfer->received = !error;
    transfer->finished = true;
    return CL_SUCCESS;
  }
  if (writes && !transfer->late) {
    // Taken from the copy that the trace gets, since a callback may be filling in the source.
    if (e.upload.data() != e.storage.data()) e.storage.assign(e.upload.begin(), e.upload.end());
    e.upload = e.storage;
    transfer->recordedHash = HostView::ofBytes(e.upload.data(), e.upload.size()).hash();
  }
  if (transfer->direction == Direction::read && !blocking) {
    for (const auto& storage : storagesIn(transfer->view.extent())) {
      if (storage.get() == transfer->source) continue;
      const auto lock = lockStorage();
      if (!storage->mappings.empty()) continue;
      noteInexact(storage->owner ? nameOf(Kind::cl_mem, storage->owner) : nameOf(Kind::cl_svm, storage->svm()),
                  "a read that was held up wrote straight into it, and a replay has those bytes only once the program "
                  "has waited for the read");
    }
  }
  e.pending = handleOf(*transfer);
  e.enqueue->follow(std::move(transfer));
  return CL_SUCCESS;
}

}  // namespace

cl_int enqueueTransfer(Record& e, Direction direction, const HostView& view, bool blocking, cl_uint waits,
                       const cl_event* waitList, const EnqueueTransfer& enqueue, bool comparable) {
  const std::shared_ptr<Transfer> transfer(new Transfer{direction, view});
  transfer->queue = e.enqueue->queue();
  transfer->source = e.enqueue->subject();
  transfer->overwritten = !comparable;
  if (direction == Direction::read) noteOverwrites(*transfer);
  // A later command may change such a source before the recorder has seen the write end.
  if (direction == Direction::write) transfer->overwritten = !storagesIn(view.extent()).empty();
  const bool ownedByQueue = direction == Direction::write && isOwnedByQueue(view.extent(), transfer->source);
  if (ownedByQueue && !blocking && programMayHoldQueues()) {
    if (const cl_int error = enqueueLateWrite(transfer, waits, waitList, enqueue)) return error;
    return begin(e, transfer, blocking, false, true);
  }
  if (const cl_int error = enqueue(waits, waitList)) return error;
  return begin(e, transfer, blocking, ownedByQueue || !programMayHoldQueues(), ownedByQueue);
}

cl_int beginTransfer(Record& e, std::shared_ptr<Transfer> transfer, bool blocking) {
  return begin(e, std::move(transfer), blocking, !programMayHoldQueues(), false);
}

void followTransfer(const std::shared_ptr<Transfer>& transfer, cl_event event) {
  const Pending followed{transfer, std::make_shared<FollowedEvent>(event)};
  {
    const std::lock_guard lock(mutex);
    pending.push_back(followed);
  }
  if (transfer->late) std::exchange(transfer->start, nullptr)();
}

void abandonTransfer(Transfer& transfer) {
  const std::lock_guard lock(mutex);
  transfer.finished = true;
  for (const auto& [other, command] : pending) {
    if (other->finished || other->direction == Direction::map || !overlap(other->view.extent(), transfer.view.extent()))
      continue;
    other->overwritten = true;
    if (other->direction != Direction::read || command->reported() <= CL_COMPLETE) continue;
    noteInexact(nameOf(Kind::cl_mapping, &transfer),
                "it was unmapped while a read into it was held up, and the trace lacks those bytes");
  }
}

void noticeFinishedWork(cl_event complete) {
  for (const auto& [transfer, command] : pendingNow()) {
    const cl_int status = command->event == complete ? CL_COMPLETE : command->status();
    if (status > CL_COMPLETE) continue;
    const std::lock_guard lock(mutex);
    finish(*transfer, status == CL_COMPLETE);
    if (!isInCallback()) std::erase_if(pending, [&](const Pending& each) { return each.transfer == transfer; });
  }
  noticeIdleHostMemory(complete);
  if (!isInCallback()) forgetFinishedCommands();
}

void recordLateUploads() {
  const std::lock_guard lock(mutex);
  for (const auto& [transfer, command] : pending) {
    if (transfer->direction != Direction::write || transfer->late || transfer->finished) continue;
    const uint64_t hash = transfer->view.hash();
    if (command->reported() <= CL_COMPLETE || std::exchange(transfer->recordedHash, hash) == hash) continue;
    recordSourceOf(*transfer);
  }
}

void awaitPendingTransfers(bool blocking) {
  // A call that blocks can hold its checksum only if the bytes of the late writes are in the trace before it.
  if (blocking && anyOwnUserEventUnset() && !anyUserEventUnset() && !isInCallback()) {
    waitBriefly([] { return !anyOwnUserEventUnset(); });
  }
  if (programMayHoldQueues()) return;
  for (const auto& [transfer, command] : pendingNow()) driver().clWaitForEvents(1, &command->event);
  noticeFinishedWork();
}

}  // namespace carbon::opencl
