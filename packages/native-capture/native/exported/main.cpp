#include <cstdio>
#include <cstdlib>
#include <exception>

#include "replay_LABEL.h"

static const char kUsage[] = R"(usage: LABEL [OPTION]...
  --headless         open no window, even if DISPLAY is set
  --save-frames DIR  save each frame as DIR/frame-N.png
  --save-reads DIR   save each read-back as DIR/read-N.bin
  --check            fail if a read-back differs from the recording
  --data FILE        where LABEL.data.gz is, if it has moved
)";

/** The trace may leave work running, so nothing is destroyed. */
[[noreturn]] static void leave(int status) {
  fflush(nullptr);
  _Exit(status);
}

int main(int count, char** arguments) {
  replay_LABEL::Options options;
  options.window = getenv("DISPLAY") && *getenv("DISPLAY");
  for (int at = 1; at < count; at++) {
    const std::string option = arguments[at];
    std::string* value = option == "--save-frames"  ? &options.frameFolder
                         : option == "--save-reads" ? &options.readFolder
                         : option == "--data"       ? &options.dataFile
                                                    : nullptr;
    if (option == "--headless") {
      options.window = false;
    } else if (option == "--check") {
      options.check = true;
    } else if (value && at + 1 < count) {
      *value = arguments[++at];
    } else {
      fputs(kUsage, option == "--help" ? stdout : stderr);
      return option == "--help" ? 0 : 2;
    }
  }
  try {
    replay_LABEL::setUp(options);
    for (const replay_LABEL::Frame& frame : replay_LABEL::frames()) frame.play();
    replay_LABEL::finish();
  } catch (const std::exception& error) {
    fprintf(stderr, "%s\n", error.what());
    leave(1);
  }
  const auto [made, failed] = replay_LABEL::checks();
  if (options.check) printf("%ju of %ju read-backs match\n", uintmax_t(made - failed), uintmax_t(made));
  if (options.check && !made) fputs("nothing was checked: the trace has no read-back\n", stderr);
  leave(failed ? 1 : 0);
}
