// carbon-player: plays the piped calls on standard input, and sends messages to file descriptor 3.
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <cstdio>
#include <deque>

#include "core/wire.h"
#include "player/entry/supervision.h"
#include "player/playback.h"

namespace carbon {
namespace {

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
  return
      [part = std::vector<uint8_t>()]() mutable { return readPart(part) ? Bytes{part.data(), part.size()} : Bytes{}; };
}

Playback::NextPart preloadedParts() {
  return [parts = std::deque<std::vector<uint8_t>>(), next = size_t(0)]() mutable {
    while (next == 0 && readPart(parts.emplace_back())) continue;
    const auto& part = parts[next++];
    return next < parts.size() ? Bytes{part.data(), part.size()} : Bytes{};
  };
}

}  // namespace
}  // namespace carbon

int main(int count, char** arguments) try {
  using namespace carbon;
  if (fcntl(kMessageDescriptor, F_SETFD, FD_CLOEXEC) != 0) throw FatalError("this program is run by `carbon replay`");
  // A player that is stuck in a driver must not outlive its caller.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  Session session(parseReplayOptions({arguments + 1, arguments + count}), sendToCaller);
  supervise(session);
  Playback playback(session);
  playback.run(session.options.preload ? preloadedParts() : streamedParts());
  // A trace may leave objects alive and work waiting, and drivers' exit handlers can hang or crash on those.
  fflush(nullptr);
  _exit(session.failed());
} catch (const std::exception& error) {
  fprintf(stderr, "carbon-player: %s\n", error.what());
  return 2;
}
