#include "recorder/destination.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

#include "core/json-text.h"
#include "recorder/file-names.h"
#include "recorder/live/ranges.h"
#include "recorder/log.h"
#include "recorder/settings.h"
#include "recorder/trace-names.h"

namespace carbon {
namespace {

constexpr int kProtocol = 1;
constexpr int kAnswerSeconds = 30;

Destination greet(std::unique_ptr<Channel> channel, const char* key, const std::string& value, std::string& error) {
  if (!channel) return {};
  channel->send(Channel::Out::hello, R"({"protocol":)" + std::to_string(kProtocol) + R"(,"program":)" +
                                         jsonText(program_invocation_short_name) + R"(,"pid":)" +
                                         std::to_string(getpid()) + R"(,"ranged":)" +
                                         (wantsRanges() ? "true" : "false") + R"(,"settings":)" + settingsJson() + ',' +
                                         jsonText(key) + ':' + jsonText(value) + '}');
  const std::optional<Channel::Message> answer = channel->receive(kAnswerSeconds);
  if (answer && (answer->type == Channel::In::stream || answer->type == Channel::In::folder)) {
    return {answer->payload, std::move(channel), answer->type == Channel::In::stream};
  }
  error = answer ? answer->payload.substr(0, 500) : channel->error();
  return {};
}

Destination toServer() {
  const Settings& chosen = settings();
  const std::string server = chosen.networkHost + ':' + std::to_string(*chosen.networkPort);
  std::string error = "it is not a Carbon server";
  Destination found = greet(Channel::toHost(chosen.networkHost, uint16_t(*chosen.networkPort), error), "token",
                            chosen.networkToken, error);
  // A server never chooses a path on this machine.
  if (!found.streamed || !found.folder.empty()) {
    logError("cannot record to the server " + server + " (" + error + "), so the recording stays on this machine");
    return {};
  }
  logInformation("recording to the server " + server);
  return found;
}

Destination toSession(const char* socket) {
  std::string error;
  Destination found = greet(Channel::toSocketFile(socket, error), "path", wantedTracePath(), error);
  logInformation(found.usable() ? "recording to " + found.folder : "carbon record is out of reach: " + error);
  return found;
}

/** Nothing tells an earlier run's trace from that of a process of this run, so neither is replaced. */
Destination toNewFolder() {
  const std::string wanted = wantedTracePath();
  for (size_t slash = 0; (slash = wanted.find('/', slash + 1)) != wanted.npos;) {
    mkdir(wanted.substr(0, slash).c_str(), 0777);
  }
  for (unsigned number = 0;; number++) {
    const std::string path = numberedPath(wanted, number), folder = path + ".parts";
    if (isNameLocked(path) || access(path.c_str(), F_OK) == 0) continue;
    if (mkdir(folder.c_str(), 0777) == 0) {
      if (number) {
        logWarning(wanted + " is taken, so the recording of " + program_invocation_short_name + " (process " +
                   std::to_string(getpid()) + ") is " + path);
      }
      logInformation("recording to " + folder);
      return {folder};
    }
    if (errno == EEXIST) continue;
    logError("cannot create " + folder + ": " + strerror(errno) + "; the program runs unrecorded");
    return {};
  }
}

}  // namespace

Destination findDestination() {
  Destination found;
  if (settings().networkEnable) found = toServer();
  if (const char* session = getenv("CARBON_SESSION"); session && !found.usable()) found = toSession(session);
  return found.usable() ? std::move(found) : toNewFolder();
}

}  // namespace carbon
