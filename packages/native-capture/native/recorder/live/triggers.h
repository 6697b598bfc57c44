#pragma once

#include <cstdint>
#include <mutex>
#include <set>
#include <string>

namespace carbon {

/** Watches the signal, the file and the key that start ranges. It lives as long as the process. */
class Triggers {
 public:
  struct Requests {
    /** The length in frames of each range that is to start. */
    std::set<uint64_t> counts;
    /** The key starts an open range, or ends the one that it started. */
    bool toggled = false;
  };

  /** Whether the settings name any. */
  static bool any();

  Triggers();

  /** What has been asked for since the last call. */
  Requests take();

 private:
  void watch();
  void lookAtFile();

  const std::string file_;
  std::mutex mutex_;
  Requests requests_;
  /** The count that the file last held. */
  uint64_t armed_ = 0;
};

}  // namespace carbon
