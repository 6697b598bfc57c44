#include "recorder/opencl/include-scanner.h"

#include <algorithm>

namespace carbon::opencl {
namespace {

constexpr size_t npos = std::string_view::npos;
constexpr std::string_view kSpaces = " \t\r\f\v";
constexpr size_t kMostExpansions = 200;
constexpr size_t kMostChoices = 8;
constexpr size_t kLongestName = 4096;

bool isWordCharacter(char c) { return isalnum(static_cast<unsigned char>(c)) || c == '_'; }

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

/** Takes a word, a string, `##` or one character from the start of a text that is not empty. */
std::string_view takeToken(std::string_view& text) {
  size_t size = text.starts_with("##") ? 2 : 1;
  if (text[0] == '"') size = std::min(text.find('"', 1), text.size() - 1) + 1;
  while (isWordCharacter(text[0]) && size < text.size() && isWordCharacter(text[size])) size++;
  const std::string_view token = text.substr(0, size);
  text.remove_prefix(size);
  return token;
}

/** Takes a list in parentheses from the start of the text. */
std::vector<std::string> takeList(std::string_view& text) {
  std::vector<std::string> items(1);
  text.remove_prefix(1);
  for (int depth = 1; !text.empty();) {
    const std::string_view token = takeToken(text);
    depth += (token == "(") - (token == ")");
    if (!depth) break;
    token == "," && depth == 1 ? void(items.emplace_back()) : void(items.back() += token);
  }
  for (std::string& item : items) item = std::string(trimmed(item));
  return items;
}

/** A line as the preprocessor sees it: continuations are joined, and each comment is a space. */
struct Line {
  std::string text;
  /** Where each character is in the source. */
  std::vector<size_t> places;
};

class LineReader {
 public:
  explicit LineReader(std::string_view source) : source_(source), at_(source.starts_with("\xef\xbb\xbf") ? 3 : 0) {}

  bool ended() const { return at_ >= source_.size(); }

  Line next() {
    Line line;
    char quote = 0;
    for (bool escaped = false; peek() && peek() != '\n';) {
      const size_t place = at_;
      char c = source_[at_++];
      if (quote) {
        if (c == quote && !escaped) quote = 0;
        escaped = c == '\\' && !escaped;
      } else if (c == '"' || c == '\'') {
        quote = c;
      } else if (c == '/' && (peek() == '/' || peek() == '*')) {
        skipComment();
        c = ' ';
      }
      line.text += c;
      line.places.push_back(place);
    }
    at_++;
    return line;
  }

 private:
  /** Passes over continuations. It gives 0 at the end. */
  char peek() {
    while (!ended() && source_[at_] == '\\') {
      const size_t after = source_.find_first_not_of(kSpaces, at_ + 1);
      if (after == npos || source_[after] != '\n') break;
      at_ = after + 1;
    }
    return ended() ? 0 : source_[at_];
  }

  void skipComment() {
    const bool toLineEnd = source_[at_++] == '/';
    while (peek() && !(toLineEnd && peek() == '\n')) {
      if (source_[at_++] == '*' && !toLineEnd && peek() == '/') return void(at_++);
    }
  }

  const std::string_view source_;
  size_t at_;
};

/** The header name that the text starts with, or nothing. */
std::string_view headerName(std::string_view text) {
  const size_t end = text.starts_with('"') ? text.find('"', 1) : text.starts_with('<') ? text.find('>') : npos;
  return text.substr(0, end + 1);
}

}  // namespace

std::vector<IncludeDirective> IncludeScanner::scan(std::string_view source) {
  std::vector<IncludeDirective> found;
  for (LineReader reader(source); !reader.ended();) {
    const Line line = reader.next();
    const auto add = [&](const char* start, std::string_view operand) {
      if (operand.empty()) return;
      const size_t first = line.places[start - line.text.data()],
                   last = line.places[&operand.back() - line.text.data()];
      found.push_back({std::string(source.substr(first, last + 1 - first)), std::string(operand)});
    };
    const std::string_view whole = trimmed(line.text);
    const size_t mark = whole.starts_with('#') ? 1 : whole.starts_with("%:") ? 2 : whole.starts_with("?\?=") ? 3 : 0;
    std::string_view rest = trimmed(whole.substr(mark));
    if (!mark || rest.empty()) continue;
    const std::string_view name = takeToken(rest);
    rest = trimmed(rest);
    if (name == "define") define(rest);
    if (name == "include" || name == "include_next") {
      add(whole.data(), headerName(rest).empty() ? rest : headerName(rest));
      continue;
    }
    while (!rest.empty()) {
      const std::string_view token = takeToken(rest), after = trimmed(rest);
      if (token == "__has_include" && after.starts_with('(')) add(token.data(), headerName(trimmed(after.substr(1))));
    }
  }
  return found;
}

void IncludeScanner::define(std::string_view definition) {
  if (definition.empty()) return;
  const std::string name(takeToken(definition));
  Macro macro{definition.starts_with('('), {}, {}};
  if (macro.takesArguments) macro.parameters = takeList(definition);
  macro.body = trimmed(definition);
  macros_[name].insert(std::move(macro));
}

std::set<std::string> IncludeScanner::namesOf(const std::string& operand) const {
  if (!headerName(operand).empty()) return {operand};
  std::set<std::string> names;
  for (size_t choice = 0; choice < kMostChoices; choice++) {
    size_t budget = kMostExpansions;
    const std::string expanded = expand(operand, choice, budget);
    if (const auto name = headerName(trimmed(expanded)); !name.empty()) names.emplace(name);
  }
  return names;
}

std::string IncludeScanner::expand(std::string_view text, size_t choice, size_t& budget) const {
  std::string result;
  while (!text.empty() && result.size() < kLongestName) {
    const std::string_view token = takeToken(text);
    const auto found = macros_.find(token);
    const Macro* macro =
        found == macros_.end() ? nullptr : &*std::next(found->second.begin(), choice % found->second.size());
    if (!macro || !budget || macro->body == token || (macro->takesArguments && !trimmed(text).starts_with('('))) {
      result += token;
      continue;
    }
    budget--;
    if (macro->takesArguments) text = trimmed(text);
    const auto arguments = macro->takesArguments ? takeList(text) : std::vector<std::string>();
    result += expand(substitute(*macro, arguments, choice, budget), choice, budget);
  }
  return result;
}

std::string IncludeScanner::substitute(const Macro& macro, const std::vector<std::string>& arguments, size_t choice,
                                       size_t& budget) const {
  std::string result;
  std::string_view mark;
  for (std::string_view body = macro.body; !body.empty() && result.size() < kLongestName;) {
    const std::string_view token = takeToken(body);
    if (token == "#" || token == "##") {
      if (token == "##") result = std::string(trimmed(result));
      mark = token;
      body = trimmed(body);
      continue;
    }
    const auto index = size_t(std::ranges::find(macro.parameters, token) - macro.parameters.begin());
    if (index >= std::min(macro.parameters.size(), arguments.size())) {
      result += token;
    } else if (mark == "#") {
      result += '"' + arguments[index] + '"';
    } else {
      const bool isPasted = !mark.empty() || trimmed(body).starts_with("##");
      result += isPasted ? arguments[index] : expand(arguments[index], choice, budget);
    }
    mark = {};
  }
  return result;
}

}  // namespace carbon::opencl
