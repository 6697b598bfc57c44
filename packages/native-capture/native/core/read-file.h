#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <optional>
#include <string>

namespace carbon {

/** Up to `most` bytes from the start of a file; or nothing, with the cause in `errno`. */
inline std::optional<std::string> readFile(const std::string& path, size_t most) {
  // Without O_NONBLOCK, a named pipe that has no writer would hang the program.
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) return {};
  fcntl(file, F_SETFL, 0);
  std::string text;
  char piece[4096];
  ssize_t count;
  while ((count = read(file, piece, std::min(sizeof piece, most - text.size()))) > 0) text.append(piece, size_t(count));
  const int error = errno;
  close(file);
  errno = error;
  return count < 0 ? std::nullopt : std::optional(text);
}

}  // namespace carbon
