#include "recorder/options/configuration-file.h"

#include <unistd.h>

#include <climits>
#include <cstring>
#include <nlohmann/json.hpp>

#include "core/read-file.h"
#include "recorder/options/option-names.h"
#include "recorder/options/saved-json.h"
#include "recorder/options/words.h"

namespace carbon {
namespace {

using Json = nlohmann::ordered_json;

constexpr size_t kLargestFile = 1 << 20;
constexpr int kDeepest = 32;

std::string findFile() {
  if (access("pvrcarbon.json", F_OK) == 0) return "pvrcarbon.json";
  char program[PATH_MAX] = {};
  if (readlink("/proc/self/exe", program, sizeof program - 1) <= 0) return "";
  const std::string path = std::string(program, strrchr(program, '/')) + "/pvrcarbon.json";
  return access(path.c_str(), F_OK) == 0 ? path : "";
}

std::string textOf(const Json& value) {
  if (value.is_string()) return value;
  if (value.is_number_float() && std::abs(double(value)) < 1e15 && value == int64_t(value))
    return Json(int64_t(value)).dump();
  if (!value.is_array()) return value.dump();
  std::string list;
  for (const Json& element : value) list += (list.empty() ? "" : ",") + textOf(element);
  return list;
}

struct Walk {
  const std::string& file;
  std::vector<std::string>& warnings;
  std::vector<GivenValue> values;

  void members(const Json& object, const std::string& group) {
    for (const auto& [numbered, value] : object.items()) {
      const size_t space = numbered.find(' ');
      const std::string key = numbered.substr(space + 1), place = file + ", line " + numbered.substr(0, space) + ',';
      const std::string path = group + key;
      if (value.is_null() || key.starts_with('$') || key.starts_with("//")) continue;
      if (value.is_object() && lowered(trimmed(path)) == "recording") {
        members(value, "");
      } else if (value.is_object() && (isOptionGroup(path) || !value.empty())) {
        members(value, group + trimmed(key) + '.');
      } else if (const OptionFacts* option = optionAt(path)) {
        values.push_back({option->path, textOf(value), path + " in " + place});
      } else {
        warnings.push_back(place + " has the unknown key " + path + "; the nearest is " +
                           nearestName(path, &OptionFacts::path));
      }
    }
  }
};

/** Puts its line and a space before each key of valid JSON, since the parser keeps no positions. */
std::string withNumberedKeys(const std::string& text) {
  std::string numbered;
  size_t line = 1;
  for (size_t at = 0; at < text.size(); at++) {
    numbered += text[at];
    line += text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n');
    if (text[at] != '"') continue;
    const size_t start = at + 1;
    for (at = start; at < text.size() && text[at] != '"';) at += text[at] == '\\' ? 2 : 1;
    const size_t next = text.find_first_not_of(" \t\r\n", at + 1);
    if (next != text.npos && text[next] == ':') numbered += std::to_string(line) + ' ';
    numbered.append(text, start, at + 1 - start);
  }
  return numbered;
}

Json parse(const std::string& saved) {
  if (saved.size() > kLargestFile) throw std::runtime_error("it is over 1 MiB");
  const std::string text = plainJson(saved);
  if (trimmed(text).empty()) return Json::object();
  const Json root = Json::parse(text, [](int depth, Json::parse_event_t, Json&) {
    return depth <= kDeepest ? true : throw std::runtime_error("it is nested too deeply");
  });
  if (!root.is_object()) throw std::runtime_error("it is not a JSON object");
  return Json::parse(withNumberedKeys(text));
}

}  // namespace

std::vector<GivenValue> valuesFromConfiguration(std::vector<std::string>& warnings) {
  const char* given = getenv("PVRCARBON_config");
  const bool isText = given && *given == '{';
  const std::string file = isText ? "PVRCARBON_config" : given && *given ? given : findFile();
  if (file.empty()) return {};
  try {
    const std::optional<std::string> saved = isText ? given : readFile(file, kLargestFile + 1);
    if (!saved) throw std::runtime_error(strerror(errno));
    Walk walk{file, warnings};
    walk.members(parse(*saved), "");
    return walk.values;
  } catch (const std::exception& error) {
    const std::string_view cause = error.what();
    warnings.push_back("the configuration " + file +
                       " is ignored: " + std::string(cause.substr(cause[0] == '[' ? cause.find(' ') + 1 : 0)));
    return {};
  }
}

}  // namespace carbon
