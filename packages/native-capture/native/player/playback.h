#pragma once

#include <functional>
#include <string>
#include <unordered_map>

#include "player/api-player.h"

namespace carbon {

/** Plays piped calls (docs/format.md) on the registered APIs. */
class Playback {
 public:
  /** Gives the next whole part, which must last until it is asked again, or null bytes at the end. */
  using NextPart = std::function<Bytes()>;

  explicit Playback(Session& session);

  /** Plays to the end or to what stops it, and reports either. Returns whether it reached the end. */
  bool run(const NextPart& nextPart);

  /** The size of the part whose header `start` begins with. */
  static size_t partSize(Bytes start);

 private:
  struct Command {
    Handler handler = nullptr;
    ApiPlayer* api = nullptr;
    const char* name = nullptr;
  };

  void playPart(Bytes part);
  void readRecord(uint64_t tag, Decoder& record);
  void describe(std::string_view signature);
  void playCall(uint64_t id, Bytes payload);

  Session& session_;
  std::vector<std::unique_ptr<ApiPlayer>> apis_;
  /** By id. */
  std::vector<Command> commands_;
  std::unordered_map<uint64_t, std::string> names_;
  std::vector<Bytes> blobs_;
  Arena arena_;
  std::vector<double> callTimes_;
  uint64_t played_ = 0;
};

/** Splits bytes that hold several parts. */
Playback::NextPart partsIn(Bytes all);

}  // namespace carbon
