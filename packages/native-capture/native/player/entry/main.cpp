// carbon-player: plays the piped calls on standard input, and sends messages to file descriptor 3.
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <cstdio>
#include <deque>

#include "core/wire.h"
#include "player/playback.h"

namespace carbon {
namespace {

constexpr int kMessages = 3;

void sendMessage(Bytes bytes) {
  while (bytes.size) {
    const ssize_t sent = write(kMessages, bytes.start, bytes.size);
    if (sent < 0 && errno == EINTR) continue;
    // Nobody is left to hear of the replay.
    if (sent < 0) _exit(1);
    bytes = {bytes.start + sent, bytes.size - sent};
  }
}

/** Reads standard input's next part into `part`, or returns false at its end. */
bool readPart(std::vector<uint8_t>& part) {
  wire::PartHeader header;
  const size_t found = fread(&header, 1, sizeof header, stdin);
  if (!found) return false;
  part.resize(Playback::partSize(bytesAt(&header, found)));
  memcpy(part.data(), &header, sizeof header);
  const size_t rest = part.size() - sizeof header;
  if (fread(part.data() + sizeof header, 1, rest, stdin) != rest) Decoder::fail("the calls end inside a part");
  return true;
}

Playback::NextPart streamedParts() {
  return [part = std::vector<uint8_t>()]() mutable {
    return readPart(part) ? Bytes{part.data(), part.size()} : Bytes{};
  };
}

Playback::NextPart preloadedParts() {
  return [parts = std::deque<std::vector<uint8_t>>(), next = size_t(0)]() mutable {
    while (next == 0 && readPart(parts.emplace_back())) continue;
    const auto& part = parts[next++];
    return next < parts.size() ? Bytes{part.data(), part.size()} : Bytes{};
  };
}

const CallPlace* playing = nullptr;

/** Names the call in which the driver crashed. The heap may be broken, so this keeps to the stack. */
void reportCrash(int signal) {
  struct {
    uint64_t sizes[2];
    char json[512];
  } message{};
  char number[24] = "null";
  if (!playing->added) snprintf(number, sizeof number, "%lu", playing->number);
  message.sizes[0] = snprintf(message.json, sizeof message.json,
                              R"({"type":"crash","call":{"name":"%.256s","number":%s,"frame":%lu,"setup":%s}})",
                              playing->name, number, playing->frame, playing->setup ? "true" : "false");
  if (*playing->name) sendMessage(bytesAt(&message, sizeof message.sizes + message.sizes[0]));
  raise(signal);
}

void reportCrashesIn(const CallPlace& call) {
  playing = &call;
  struct sigaction action {};
  action.sa_handler = reportCrash;
  action.sa_flags = SA_RESETHAND;
  for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL}) {
    // A sanitiser's handler says more than this one.
    struct sigaction old {};
    if (sigaction(signal, nullptr, &old) == 0 && old.sa_handler == SIG_DFL) sigaction(signal, &action, nullptr);
  }
}

}  // namespace
}  // namespace carbon

int main(int count, char** arguments) try {
  using namespace carbon;
  if (fcntl(kMessages, F_SETFD, FD_CLOEXEC) != 0) throw FatalError("this program is run by `carbon replay`");
  // A player that is stuck in a driver must not outlive its caller.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  Session session(parseReplayOptions({arguments + 1, arguments + count}), sendMessage);
  reportCrashesIn(session.call);
  Playback playback(session);
  playback.run(session.options.preload ? preloadedParts() : streamedParts());
  // A trace may leave objects alive and work waiting, and drivers' exit handlers can hang or crash on those.
  fflush(nullptr);
  _exit(session.failed());
} catch (const std::exception& error) {
  fprintf(stderr, "carbon-player: %s\n", error.what());
  return 2;
}
