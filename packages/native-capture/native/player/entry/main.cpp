// carbon-player: plays the piped calls on standard input, and sends messages to file descriptor 3.
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <cstdio>

#include "player/entry/read-ahead.h"
#include "player/entry/supervision.h"
#include "player/playback.h"

/** Twice a trace's usual part. */
constexpr size_t kBytesReadAhead = 8 << 20;

int main(int count, char** arguments) try {
  using namespace carbon;
  if (fcntl(kMessageDescriptor, F_SETFD, FD_CLOEXEC) != 0) throw FatalError("this program is run by `carbon replay`");
  // A player that is stuck in a driver must not outlive its caller.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  Session session(parseReplayOptions({arguments + 1, arguments + count}), sendToCaller);
  supervise(session);
  ReadAhead& input = *new ReadAhead(session.options.preload ? SIZE_MAX : kBytesReadAhead);
  Playback playback(session);
  if (session.options.preload) input.awaitEnd();
  playback.run([&input] { return input.next(); });
  // A trace may leave objects alive and work waiting, and drivers' exit handlers can hang or crash on those.
  fflush(nullptr);
  _exit(session.failed());
} catch (const std::exception& error) {
  fprintf(stderr, "carbon-player: %s\n", error.what());
  return 2;
}
