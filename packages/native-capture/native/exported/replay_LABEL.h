// What a program that links this trace calls. Each function throws a std::runtime_error if the replay cannot go on.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace replay_LABEL {

struct Options {
  /** Show each frame in an X11 window. */
  bool window = false;
  /** Compare what the device returns with what it returned to the recorded program. */
  bool check = false;
  /** If set, each frame is saved there as frame-N.png. */
  std::string frameFolder;
  /** If set, each read-back is saved there as read-N.bin. */
  std::string readFolder;
  /** By default, the data file beside the sources. */
  std::string dataFile;
};

struct Frame {
  /** In the original recording. */
  uint64_t number;
  void (*play)();
};

struct Checks {
  uint64_t made = 0;
  uint64_t failed = 0;
};

/** Loads the data, and rebuilds the state that the first frame starts from. */
void setUp(const Options& options);
/** Play each once, in order. */
std::span<const Frame> frames();
/** The calls after the last frame. */
void finish();

Checks checks();

}  // namespace replay_LABEL
