// Reads, writes and maps. Where it is safe the recorder waits for a read or a map, even one that does not block, so
// that its call can hold a checksum. Where the program may be holding the queue up, the transfer is left pending, and
// `carbonFinishTransfer` is recorded before the program can learn that it has finished.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <span>

#include "core/opencl/host-view.h"

namespace carbon::opencl {

class Record;
struct Storage;

struct Transfer {
  /** A `copy` stays within SVM. */
  enum class Direction { read, write, map, copy };

  Direction direction;
  HostView view;
  /** For a map. */
  cl_map_flags flags = 0;
  cl_mem memory = nullptr;
  uint64_t mappingId = 0;
  /** What the trace has in a mapping, packed, if the program may change a part of it. */
  std::vector<uint8_t> before{};
  /** For a pending write: of the bytes that the trace holds. */
  uint64_t recordedHash = 0;
  cl_command_queue queue = nullptr;
  /** What a read comes from. It is only compared. */
  const Storage* source = nullptr;
  /** Other commands write to the same host memory, so what is there at its end says nothing. */
  bool overwritten = false;
  /** For a write: the trace gets the bytes only when the command is about to run. */
  bool late = false;
  /** Lets a late write run, once its call is in the trace. */
  std::function<void()> start{};
  /** A late write's user event has yet to be set. */
  std::atomic<bool> held = false;
  std::atomic<bool> finished = false;
  /** The program has the contents of its mapping. */
  std::atomic<bool> received = false;
};

/** Makes the driver's call, without blocking, with the wait list that it is given. */
using EnqueueTransfer = std::function<cl_int(cl_uint waits, const cl_event* waitList)>;

/** Enqueues a read, a write or a copy. Returns what the program's call should. */
cl_int enqueueTransfer(Record& e, Transfer::Direction direction, const HostView& view, bool blocking, cl_uint waits,
                       const cl_event* waitList, const EnqueueTransfer& enqueue, bool comparable = true);
/** Follows the driver's call, which was made without blocking. Returns what the program's call should. */
cl_int beginTransfer(Record& e, std::shared_ptr<Transfer> transfer, bool blocking);
/** Starts to follow a pending transfer, once its call is in the trace. */
void followTransfer(const std::shared_ptr<Transfer>& transfer, cl_event event);
/** Stops following a map whose memory is about to go, and stops looking at other transfers' bytes there. */
void abandonTransfer(Transfer& transfer);

/** Records the end of each pending transfer that has ended. A callback names the event that it has been told of. */
void noticeFinishedWork(cl_event complete = nullptr);
/** Records the new bytes of pending writes that the program has filled in since it enqueued them. */
void recordLateUploads();
/** Waits for those left from when the program held the queues up, since a new transfer may use the same memory. */
void awaitPendingTransfers(bool blocking);

}  // namespace carbon::opencl
