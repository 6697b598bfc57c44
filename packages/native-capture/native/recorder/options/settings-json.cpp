#include "recorder/options/settings-json.h"

#include "core/json-text.h"
#include "option-facts.h"
#include "recorder/options/words.h"

namespace carbon {
namespace {

// Each gives nothing for an option that is not set.
std::string jsonOf(bool value, const std::string&) { return value ? "true" : "false"; }
std::string jsonOf(const std::string& value, const std::string&) { return value.empty() ? "" : jsonText(value); }
std::string jsonOf(const std::optional<uint64_t>& value, const std::string&) {
  return value ? std::to_string(*value) : "";
}

std::string jsonOf(const std::vector<std::string>& words, const std::string&) {
  std::string list;
  for (const std::string& word : words) list += (list.empty() ? "" : ",") + word;
  return jsonOf(list, "");
}

template <class Parsed>
std::string jsonOf(const std::optional<Parsed>& value, const std::string& text) {
  return value ? jsonText(trimmed(text)) : "";
}

struct Node {
  std::string value;
  std::map<std::string, Node> members;

  Node& at(std::string_view path) {
    const size_t dot = path.find('.');
    Node& member = members[std::string(path.substr(0, dot))];
    return dot == path.npos ? member : member.at(path.substr(dot + 1));
  }

  std::string json() const {
    std::string text;
    for (const auto& [key, member] : members) text += (text.empty() ? "" : ",") + jsonText(key) + ':' + member.json();
    return value.empty() ? '{' + text + '}' : value;
  }
};

}  // namespace

std::string settingsToJson(Settings values, const std::map<std::string, std::string>& texts) {
  Node root;
  forEachOption(values, [&](const OptionFacts& facts, const auto& value) {
    const auto text = texts.find(facts.path);
    const std::string json = jsonOf(value, text == texts.end() ? "" : text->second);
    if (!json.empty() && !facts.secret) root.at(facts.path).value = json;
  });
  return root.json();
}

}  // namespace carbon
