#include "recorder/unrecorded.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "recorder/file-size-limit.h"
#include "recorder/keep-errno.h"
#include "recorder/printable-text.h"

namespace carbon {

// src/recording/local-session.ts reads this file.
void noteUnrecorded(const std::string& cause) {
  const KeepErrno keep;
  const char* session = getenv("CARBON_SESSION");
  if (!session) return;
  const int file =
      open((std::string(session) + ".unrecorded").c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
  if (file < 0) return;
  const std::string line = printableText(program_invocation_short_name + (' ' + cause)) + '\n';
  if (withinFileSizeLimit(uint64_t(lseek(file, 0, SEEK_END)) + line.size())) {
    [[maybe_unused]] const ssize_t written = write(file, line.data(), line.size());
  }
  close(file);
}

}  // namespace carbon
