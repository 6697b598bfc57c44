#include "recorder/trace-names.h"

#include <libdeflate.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>

namespace carbon {

std::string numberedPath(std::string wanted, unsigned number) {
  constexpr std::string_view kExtension = ".pvrcbn";
  if (!number) return wanted;
  return wanted.insert(wanted.size() - (wanted.ends_with(kExtension) ? kExtension.size() : 0),
                       '-' + std::to_string(number));
}

// src/recording/name-lock.ts takes these locks.
bool isNameLocked(const std::string& path) {
  const size_t start = path.rfind('/') + 1;
  struct stat folder;
  if (stat(path.substr(0, start).c_str(), &folder) != 0) return false;
  std::string name = "carbon-trace-" + std::to_string(folder.st_dev) + '-' + std::to_string(folder.st_ino) + '-' +
                     std::to_string(libdeflate_crc32(0, &path[start], path.size() - start));
  sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
  name.resize(sizeof address.sun_path - 1, '.');
  name.copy(address.sun_path + 1, name.size());
  const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (probe < 0) return false;
  const bool locked = bind(probe, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0 && errno == EADDRINUSE;
  close(probe);
  return locked;
}

}  // namespace carbon
