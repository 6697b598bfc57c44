#include "recorder/options/parse-value.h"

#include <bit>
#include <charconv>

#include "recorder/options/words.h"

namespace carbon {
namespace {

constexpr uint64_t kLargestAlignment = 1 << 30;

/** The word of `choices` that `text` means, or nothing. */
std::string chosen(std::string_view text, std::string_view choices) {
  for (const std::string& choice : wordsOf(choices)) {
    if (lowered(choice) == lowered(trimmed(text))) return choice;
  }
  return "";
}

std::optional<uint64_t> numberIn(std::string_view word) {
  uint64_t number = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), number);
  return error == std::errc() && end == word.end() ? std::optional(number) : std::nullopt;
}

std::string parseAlignment(std::string_view text, const OptionFacts& facts, std::optional<uint64_t>& value) {
  if (bool on = false; parseValue(text, facts, on).empty()) {
    value = on ? std::optional(facts.recommended) : std::nullopt;
    return "";
  }
  const uint64_t number = numberIn(trimmed(text)).value_or(0);
  if (!std::has_single_bit(number) || number > kLargestAlignment) return "true, false or a power of two";
  value = number;
  return "";
}

}  // namespace

std::string parseValue(std::string_view text, const OptionFacts&, bool& value) {
  if (chosen(text, "true,1,on,yes,false,0,off,no").empty()) return "true or false";
  value = !chosen(text, "true,1,on,yes").empty();
  return "";
}

std::string parseValue(std::string_view text, const OptionFacts& facts, std::optional<uint64_t>& value) {
  if (facts.recommended) return parseAlignment(text, facts, value);
  if (!chosen(text, facts.unset).empty()) {
    value.reset();
    return "";
  }
  const std::optional<uint64_t> number = numberIn(trimmed(text));
  if (!number || *number < facts.least || *number > facts.most) {
    return "a whole number from " + std::to_string(facts.least) + " to " + std::to_string(facts.most);
  }
  value = number;
  return "";
}

std::string parseValue(std::string_view text, const OptionFacts& facts, std::string& value) {
  const std::string word = *facts.choices ? chosen(text, facts.choices) : std::string(text);
  if (word.empty()) return std::string("one of ") + facts.choices;
  value = word;
  return "";
}

std::string parseValue(std::string_view text, const OptionFacts& facts, std::vector<std::string>& value) {
  std::vector<std::string> words = wordsOf(text);
  for (std::string& word : words) {
    if (!parseValue(word, facts, word).empty()) return std::string("some of ") + facts.choices;
  }
  value = words;
  return "";
}

std::string parseValue(std::string_view text, const OptionFacts&, std::optional<FrameSpec>& value) {
  std::string error;
  std::optional<FrameSpec> spec = FrameSpec::parse(text, error);
  if (!spec) return "a frame spec (" + error + ')';
  value = std::move(spec);
  return "";
}

std::string parseValue(std::string_view text, const OptionFacts&, std::optional<ApiVersion>& value) {
  const std::string word = trimmed(text);
  const size_t first = word.find('.'), last = word.rfind('.');
  const auto part = [&](size_t from, size_t to) { return numberIn(word.substr(from, to - from)).value_or(UINT64_MAX); };
  const uint64_t major = part(0, first), minor = part(first + 1, last), patch = part(last + 1, word.size());
  // Vulkan packs the three into 7, 10 and 12 bits.
  if (first == last || major > 127 || minor > 1023 || patch > 4095) return "a version such as 1.1.0";
  value = {uint32_t(major), uint32_t(minor), uint32_t(patch)};
  return "";
}

}  // namespace carbon
