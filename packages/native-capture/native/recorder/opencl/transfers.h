// Reads, writes and maps. Where it is safe the recorder waits for a read or a map, even one that does not block, so
// that its call can hold a checksum. Where the program may be holding the queue up, the transfer is left pending, and
// `carbonFinishTransfer` is recorded before the program can learn that it has finished.
#pragma once

#include <atomic>
#include <memory>

#include "core/opencl/host-view.h"

namespace carbon::opencl {

class Record;

struct Transfer {
  enum class Direction { read, write, map };

  Direction direction;
  HostView view;
  /** For a map. */
  cl_map_flags flags = 0;
  uint64_t mappingId = 0;
  /** What a mapping held when the program got it, packed, if the program may change a part of it. */
  std::vector<uint8_t> before{};
  /** For a pending write: of the bytes that the trace holds. */
  uint64_t recordedHash = 0;
  /** Retained while the transfer is pending. */
  cl_event event = nullptr;
  /** The driver has reported the end. */
  std::atomic<bool> complete = false;
  bool finished = false;
};

/** Follows the driver's call, which was made without blocking. Returns what the program's call should. */
cl_int beginTransfer(Record& e, std::shared_ptr<Transfer> transfer, bool blocking);
/** Starts to follow a pending transfer, once its call is in the trace. */
void followTransfer(const std::shared_ptr<Transfer>& transfer, cl_event event);
/** Stops following a map whose memory is about to go. Returns whether the program ever had its contents. */
bool abandonTransfer(Transfer& transfer);

/** Records the end of each pending transfer that has ended. A callback names the event that it has been told of. */
void noticeFinishedWork(cl_event complete = nullptr);
/** Records the new bytes of pending writes that the program has filled in since it enqueued them. */
void recordLateUploads();
/** Waits for those left from when the program held the queues up, since a new transfer may use the same memory. */
void awaitPendingTransfers();

}  // namespace carbon::opencl
