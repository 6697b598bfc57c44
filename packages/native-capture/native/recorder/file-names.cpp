#include "recorder/file-names.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <ctime>

#include "recorder/settings.h"

namespace carbon {
namespace {

std::string timeText() {
  const time_t now = time(nullptr);
  tm local{};
  char text[32];
  return {text, strftime(text, sizeof text, "%Y%m%d-%H%M%S", localtime_r(&now, &local))};
}

}  // namespace

std::string fillPlaceholders(std::string_view pattern) {
  const std::pair<std::string_view, std::string> values[] = {{"%pname", program_invocation_short_name},
                                                             {"%pid", std::to_string(getpid())},
                                                             {"%time", timeText()},
                                                             {"%%", "%"}};
  std::string filled;
  while (!pattern.empty()) {
    const auto found = std::ranges::find_if(values, [&](const auto& each) { return pattern.starts_with(each.first); });
    const bool plain = found == std::end(values);
    filled += plain ? pattern.substr(0, 1) : found->second;
    pattern.remove_prefix(plain ? 1 : found->first.size());
  }
  return filled;
}

std::string absolutePath(const std::string& path) {
  char directory[PATH_MAX];
  return path.starts_with('/') || !getcwd(directory, sizeof directory) ? path : directory + ('/' + path);
}

std::string wantedTracePath() {
  const std::string name = fillPlaceholders(settings().filename);
  const std::string& directory = settings().directory;
  return absolutePath(name.starts_with('/') || directory.empty() ? name : directory + '/' + name);
}

}  // namespace carbon
