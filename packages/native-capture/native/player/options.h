#pragma once

#include <chrono>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/frame-spec.h"

namespace carbon {

enum class DisplayServer { none, xcb, wayland };

/** What src/replaying asks of a replay. */
struct ReplayOptions {
  /** `none` is offscreen. */
  DisplayServer display = DisplayServer::none;
  std::optional<FrameSpec> screenshots;
  /** Compare what the program read back with what the replay does. */
  bool check = false;
  /** Turn on the API's own validation, and report its errors. */
  bool validate = false;
  bool exitOnError = false;
  /** Adapt calls to a device that differs from the recorded one. */
  bool compatibility = true;
  /** Go on without what the program enabled and the device lacks. */
  bool allowMissing = false;
  /** Read every call before playing the first. */
  bool preload = false;
  /** An index, or a part of a name in any letter case. If empty, the device most like the recorded one. */
  std::string device;
  std::vector<std::string> layers;
  /** Reports when each call began and how long it took. */
  bool timeCalls = false;
  /** Every command that the calls will use, if the caller knows them. */
  std::vector<std::string> commands;
  /** The longest that one wait for the device may take. */
  std::chrono::milliseconds waitLimit{60'000};
};

/** Reads `NAME=VALUE` arguments, and throws a `FatalError` at one that is wrong. */
ReplayOptions parseReplayOptions(std::span<char* const> arguments);

/** The index of the device that `choice` names. Throws a `FatalError` that lists `names` if there is none. */
size_t chooseDevice(const std::string& choice, const std::vector<std::string>& names);

}  // namespace carbon
