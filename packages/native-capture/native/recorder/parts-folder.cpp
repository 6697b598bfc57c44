#include "recorder/parts-folder.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace carbon {

std::string createPartsFolder(std::string filename, std::string& error) {
  const std::string extension = ".pvrcbn";
  if (filename.empty()) filename = program_invocation_short_name + extension;
  if (char directory[4096]; filename[0] != '/' && getcwd(directory, sizeof directory)) {
    filename = directory + ('/' + filename);
  }
  for (size_t slash = 0; (slash = filename.find('/', slash + 1)) != filename.npos;) {
    mkdir(filename.substr(0, slash).c_str(), 0777);
  }
  const size_t stemSize = filename.size() - (filename.ends_with(extension) ? extension.size() : 0);
  for (unsigned number = 0;; number++) {
    std::string folder = filename + ".parts";
    if (number) folder.insert(stemSize, '-' + std::to_string(number));
    if (mkdir(folder.c_str(), 0777) == 0) return folder;
    if (errno == EEXIST) continue;
    error = "cannot create " + folder + ": " + strerror(errno);
    return "";
  }
}

}  // namespace carbon
