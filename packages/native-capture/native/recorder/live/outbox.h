#pragma once

#include <list>
#include <mutex>
#include <string>

#include "recorder/live/channel.h"
#include "recorder/part-stream.h"

namespace carbon {

/** The parts of a streamed recording, from when they begin until all their bytes have been sent. */
class Outbox {
 public:
  struct Part {
    PartKind kind;
    uint32_t stream;
    uint32_t index;
    /** The outbox unmaps it, and deletes its file if it has one. */
    wire::PartHeader* header;
    size_t size;
    std::string path;
    uint32_t sent = sizeof(wire::PartHeader);
    /** How far the next sending goes. */
    uint32_t due = sizeof(wire::PartHeader);
    /** Its stream has gone on to another. */
    bool ended = false;
  };

  Outbox(Recording& recording, Channel& channel) : recording_(recording), channel_(channel) {}

  void add(Part part);

  /** The right to use the channel, which `send` also takes. */
  std::unique_lock<std::recursive_mutex> hold() { return std::unique_lock(sending_); }

  /**
   * Sends all that is committed, and then the number below which no call is still to come. With `final`, calls in
   * progress do not hold that number back. It stops the recording if the other end has gone.
   */
  bool send(bool final = false);

 private:
  uint64_t takeStock(std::list<Part*>& due, bool final);
  bool sendPart(Part& part);
  void dropSentParts();

  Recording& recording_;
  Channel& channel_;
  std::recursive_mutex sending_;
  /** Guards the list and `ended`. It is taken after any writer's lock. */
  std::mutex listing_;
  std::list<Part> parts_;
};

}  // namespace carbon
