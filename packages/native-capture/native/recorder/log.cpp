#include "recorder/log.h"

#include <unistd.h>

#include <cerrno>
#include <string>

namespace carbon {
namespace {

void writeLine(std::string_view level, std::string_view message) {
  const int saved = errno;
  std::string line = "carbon: ";
  line.append(level).append(": ").append(message);
  for (char& byte : line) {
    if (static_cast<unsigned char>(byte) < 0x20) byte = '?';
  }
  line += '\n';
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, line.data(), line.size());
  errno = saved;
}

}  // namespace

void logWarning(std::string_view message) { writeLine("warning", message); }
void logError(std::string_view message) { writeLine("error", message); }

}  // namespace carbon
