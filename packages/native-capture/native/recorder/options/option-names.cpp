#include "recorder/options/option-names.h"

#include <numeric>
#include <utility>

#include "recorder/options/words.h"

namespace carbon {
namespace {

std::string folded(std::string_view name) {
  std::string text = lowered(trimmed(name));
  std::erase_if(text, [](char letter) { return letter == '_' || letter == '-' || letter == ' '; });
  return text;
}

size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t at = 1; at < row.size(); at++) {
      diagonal = std::exchange(row[at], std::min({row[at] + 1, row[at - 1] + 1, diagonal + (letter != b[at - 1])}));
    }
  }
  return row.back();
}

template <class Test>
const OptionFacts* findOption(Test test) {
  const OptionFacts* found = std::ranges::find_if(kOptions, test);
  return found == std::end(kOptions) ? nullptr : found;
}

}  // namespace

const OptionFacts* optionAt(std::string_view path) {
  const std::string wanted = folded(path);
  return findOption([&](const OptionFacts& option) {
    return folded(option.path) == wanted || std::ranges::count(wordsOf(folded(option.otherPaths)), wanted);
  });
}

const OptionFacts* optionOfVariable(std::string_view name) {
  return findOption([wanted = folded(name)](const OptionFacts& option) { return folded(option.variable) == wanted; });
}

bool isOptionGroup(std::string_view path) {
  return findOption(
      [start = folded(path) + '.'](const OptionFacts& each) { return folded(each.path).starts_with(start); });
}

std::string nearestName(std::string_view name, const char* OptionFacts::* field) {
  const std::string wanted = folded(name.substr(0, 200));
  const auto distance = [&](const OptionFacts& option) {
    const std::string known = folded(option.*field);
    // The right key in the wrong group is a near miss.
    return known.ends_with('.' + wanted) ? 1 : editDistance(wanted, known);
  };
  return std::ranges::min(kOptions, {}, distance).*field;
}

}  // namespace carbon
