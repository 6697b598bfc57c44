#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>

#include "recorder/live/channel.h"
#include "recorder/live/triggers.h"

namespace carbon {

class Recording;

/** Whether `frames` or a trigger asks for ranges in place of one whole trace. */
bool wantsRanges();

/** Call this before the device is given work. A range may still have contents to read that were out of reach at its
 * start. */
void pauseBeforeSubmit();

/** Decides at each frame boundary whether a range starts, and holds the program still while its state is read. */
class Ranges {
 public:
  /** With no channel, the triggered ranges are only noted in the trace, for `carbon bundle`. */
  Ranges(Recording& recording, Channel* channel) : recording_(recording), channel_(channel) {}

  void beginFrame(uint64_t frame);
  void beforeSubmit();

 private:
  /** `ordinal` counts the ranges that start on one frame. One that a key has left open is always the first. */
  void note(uint64_t first, std::optional<uint64_t> last, size_t ordinal = 0);
  void stopOpenRange(uint64_t last);
  void readState(const std::string& request);
  bool obey();

  Recording& recording_;
  Channel* const channel_;
  Triggers triggers_;
  std::mutex mutex_;
  uint64_t frame_ = 0;
  std::atomic<bool> pausesAtSubmit_{false};
  /** The first frame of the range that the key's next press ends. */
  std::optional<uint64_t> open_;
};

}  // namespace carbon
