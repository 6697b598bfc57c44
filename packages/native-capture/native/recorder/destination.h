#pragma once

#include <memory>
#include <string>

#include "recorder/live/channel.h"

namespace carbon {

/** Where this process's parts go. */
struct Destination {
  /** The parts folder. For a stream it is only a buffer, which outlives a crash; with none, parts lie in memory. */
  std::string folder;
  /** To `carbon record` or `carbon serve`, if there is one. */
  std::unique_ptr<Channel> channel;
  /** The parts are to be sent over `channel`. */
  bool streamed = false;

  bool usable() const { return streamed || !folder.empty(); }
};

/** Asks the server if `network.enable` is set, then `carbon record`, and else makes a folder. It logs what fails. */
Destination findDestination();

}  // namespace carbon
