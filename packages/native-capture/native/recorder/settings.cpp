#include "recorder/settings.h"

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "core/json-text.h"
#include "recorder/log.h"

namespace carbon {
namespace {

std::string plainWord(std::string_view text) {
  const size_t first = text.find_first_not_of(" \t\r\n\"'");
  if (first == text.npos) return "";
  std::string word(text.substr(first, text.find_last_not_of(" \t\r\n\"'") - first + 1));
  std::ranges::transform(word, word.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return word;
}

bool isAmong(const std::string& word, const std::string& words) {
  return word.find(' ') == word.npos && (' ' + words + ' ').find(' ' + word + ' ') != words.npos;
}

// Each parser returns what it expected, or nothing when it has set `value`.

std::string parse(std::string_view text, const OptionFacts&, bool& value) {
  const std::string word = plainWord(text);
  if (!isAmong(word, "true 1 on yes false 0 off no")) return "true or false";
  value = isAmong(word, "true 1 on yes");
  return "";
}

std::string parse(std::string_view text, const OptionFacts& facts, std::optional<uint64_t>& value) {
  const std::string word = plainWord(text);
  uint64_t number = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  if (error != std::errc() || *end || number > facts.most) return "a number from 0 to " + std::to_string(facts.most);
  value = number;
  return "";
}

std::string parse(std::string_view text, const OptionFacts& facts, std::string& value) {
  if (*facts.choices && !isAmong(plainWord(text), facts.choices)) return std::string("one of: ") + facts.choices;
  value = *facts.choices ? plainWord(text) : text;
  return "";
}

struct Loaded {
  Settings values;
  std::string json;

  Loaded() {
    forEachOption(values, [this](const OptionFacts& facts, auto& value) {
      std::string text = facts.byDefault;
      if (!text.empty()) parse(text, facts, value);
      if (const char* given = getenv(facts.variable); given && *given) {
        const std::string expected = parse(given, facts, value);
        if (expected.empty())
          text = given;
        else
          logWarning(std::string(facts.variable) + " is " + jsonText(given) + ", which is ignored: expected " +
                     expected);
      }
      if (!text.empty()) json += (json.empty() ? "" : ",") + jsonText(facts.path) + ':' + jsonText(text);
    });
    json = '{' + json + '}';
  }
};

// Never destroyed: the program may call the API from its own exit handlers.
const Loaded& loaded() {
  static const Loaded* const once = new Loaded;
  return *once;
}

}  // namespace

const Settings& settings() { return loaded().values; }
const std::string& settingsJson() { return loaded().json; }

}  // namespace carbon
