#include "player/options.h"

#include <cstring>

#include "player/replay-error.h"

namespace carbon {
namespace {

DisplayServer displayNamed(std::string_view name) {
  if (name == "xcb") return DisplayServer::xcb;
  if (name == "wayland") return DisplayServer::wayland;
  if (name == "none") return DisplayServer::none;
  throw FatalError("there is no display server named " + std::string(name));
}

FrameSpec framesIn(std::string_view text) {
  std::string error;
  if (auto frames = FrameSpec::parse(text, error)) return *frames;
  throw FatalError(error);
}

void setOption(ReplayOptions& options, std::string_view name, const char* value) {
  const bool on = strcmp(value, "true") == 0;
  if (name == "display") return void(options.display = displayNamed(value));
  if (name == "screenshots") return void(options.screenshots = framesIn(value));
  if (name == "check") return void(options.check = on);
  if (name == "validate") return void(options.validate = on);
  if (name == "exitOnError") return void(options.exitOnError = on);
  if (name == "compatibility") return void(options.compatibility = on);
  if (name == "allowMissing") return void(options.allowMissing = on);
  if (name == "preload") return void(options.preload = on);
  if (name == "device") return void(options.device = value);
  if (name == "layer") return options.layers.push_back(value);
  if (name == "timeCalls") return void(options.timeCalls = on);
  if (name == "command") return options.commands.push_back(value);
  if (name == "waitLimit") return void(options.waitLimit = std::chrono::milliseconds(atoll(value)));
  throw FatalError("the player has no option named " + std::string(name));
}

}  // namespace

ReplayOptions parseReplayOptions(std::span<char* const> arguments) {
  ReplayOptions options;
  for (const char* argument : arguments) {
    const char* equals = strchr(argument, '=');
    if (!equals) throw FatalError("this program is run by `carbon replay`, and its arguments are NAME=VALUE");
    setOption(options, {argument, equals}, equals + 1);
  }
  return options;
}

size_t chooseDevice(const std::string& choice, const std::vector<std::string>& names) {
  const bool isIndex = choice.find_first_not_of("0123456789") == std::string::npos;
  std::string list;
  for (size_t index = 0; index < names.size(); index++) {
    if (isIndex ? choice == std::to_string(index) : strcasestr(names[index].c_str(), choice.c_str()) != nullptr) {
      return index;
    }
    list += (index ? "; " : "") + std::to_string(index) + ": " + names[index];
  }
  throw FatalError("no device matches \"" + choice + "\". The devices are " + (list.empty() ? "none" : list));
}

}  // namespace carbon
