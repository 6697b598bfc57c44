#include "recorder/inexact.h"

#include <mutex>

#include "core/json-text.h"
#include "recorder/log.h"
#include "recorder/recording.h"

namespace carbon {

void noteInexact(std::string_view object, std::string_view cause) {
  // Properties merge by replacing, so each entry rewrites the list.
  constexpr size_t kLongestList = 16 << 10;
  static std::mutex mutex;
  static std::string& list = *new std::string;
  const std::string entry = R"({"object":)" + jsonText(object) + R"(,"cause":)" + jsonText(cause) + '}';
  const std::lock_guard lock(mutex);
  if (!Recording::current().active() || list.size() > kLongestList || list.find(entry) != list.npos) return;
  list += (list.empty() ? "" : ",") + entry;
  logWarning(std::string(object) + " may differ on replay: " + std::string(cause));
  Recording::current().addProperties(R"({"inexact":[)" + list + "]}");
}

}  // namespace carbon
