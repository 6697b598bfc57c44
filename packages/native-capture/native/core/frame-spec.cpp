#include "core/frame-spec.h"

#include <algorithm>

namespace carbon {
namespace {

using Series = FrameSpec::Series;
using std::to_string;

constexpr uint64_t kEndless = FrameSpec::kEndless;
// The largest integer that the TypeScript parser holds exactly.
constexpr uint64_t kLargest = (uint64_t{1} << 53) - 1;
constexpr char kTooLarge[] = "the largest frame number is 9007199254740991";
// What the scanner makes of U+2026, and of every character that has no place in a spec.
constexpr char kEllipsis[] = "\x85";
constexpr char kForeign = '?';

Series oneSegment(uint64_t first, uint64_t last) {
  const uint64_t width = last == kEndless ? kEndless : last - first + 1;
  return {first, last, width, width};
}

bool covers(const Series& series, uint64_t frame) {
  return frame >= series.first && frame <= series.last && (frame - series.first) % series.period < series.width;
}

// Ends a series at the last of its frames that is not after `limit`.
Series cutOff(Series series, uint64_t limit) {
  const uint64_t reached = (limit - series.first) % series.period + 1;
  series.last = reached > series.width ? limit - (reached - series.width) : limit;
  return series;
}

char simplify(char32_t c) {
  const auto in = [c](char32_t low, char32_t high) { return c >= low && c <= high; };
  constexpr std::u32string_view blanks = U"\t\n\r\"'`\u00a0\u202f\u3000\ufeff";
  if (blanks.find(c) != blanks.npos || in(0x2000, 0x200b) || in(0x2018, 0x201f)) return ' ';
  if (in(0x2010, 0x2015) || c == 0x2212) return '-';
  if (c == 0x2026) return kEllipsis[0];
  if (in('A', 'Z')) return static_cast<char>(c - 'A' + 'a');
  return c < 0x80 ? static_cast<char>(c) : kForeign;
}

// One byte for each code point. Parsing stops at the first foreign one, so only sequences of up to three bytes, which
// hold every character that is allowed, need decoding for the columns to be right.
std::string simplify(std::string_view text) {
  std::string simple;
  for (size_t at = 0; at < text.size();) {
    const auto lead = static_cast<uint8_t>(text[at++]);
    const int more = lead < 0xc0 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 0;
    char32_t c = more ? lead & (0x3f >> more) : lead;
    int found = 0;
    for (; found < more && at < text.size() && (text[at] & 0xc0) == 0x80; found++) c = c << 6 | (text[at++] & 0x3f);
    const bool valid = more ? found == more && c >= (more == 1 ? 0x80u : 0x800u) : lead < 0x80;
    simple += valid ? simplify(c) : kForeign;
  }
  return simple;
}

// Reads tokens and keeps the first failure. After one, values are meaningless and the caller only has to wind down.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(simplify(text)) { advance(0); }

  size_t column() const { return at_ + 1; }
  bool done() const { return at_ == text_.size(); }
  bool atNumber() const { return text_[at_] >= '0' && text_[at_] <= '9'; }
  bool failed() const { return !error_.empty(); }
  const std::string& error() const { return error_; }

  bool take(std::string_view token) {
    if (text_.compare(at_, token.size(), token) != 0) return false;
    advance(token.size());
    return true;
  }

  uint64_t number(const std::string& what) {
    const size_t start = column();
    if (!atNumber()) fail("expected " + what, start);
    uint64_t value = 0;
    for (; atNumber(); at_++) value = std::min(value * 10 + static_cast<uint64_t>(text_[at_] - '0'), kLargest + 1);
    if (value > kLargest) fail(kTooLarge, start);
    advance(0);
    return value;
  }

  void fail(const std::string& cause, size_t column) {
    if (!failed()) error_ = "column " + to_string(column) + " of the frame spec: " + cause;
  }

 private:
  void advance(size_t count) { at_ = std::min(text_.find_first_not_of(' ', at_ + count), text_.size()); }

  const std::string text_;
  size_t at_ = 0;
  std::string error_;
};

// Only a frame or a range can be repeated. The others are endless, or repeat already.
enum class Kind { kFrame, kRange, kOther };

struct Element {
  Kind kind;
  Series series;
  size_t column = 0;
  // The column of the ellipsis that follows, or 0.
  size_t ellipsis = 0;
};

// The rest of vktrace's start-count-interval, whose count is the frames spanned and not the frames chosen.
Element readInterval(Scanner& scanner, uint64_t first, uint64_t count, size_t countColumn) {
  const size_t column = scanner.column();
  const Series endless{first, kEndless, 1, scanner.number("an interval, as in 100-50-10")};
  if (endless.period == 0) scanner.fail("the interval must be at least 1", column);
  if (first + count > kLargest + 1) scanner.fail(kTooLarge, countColumn);
  return {Kind::kOther, count && !scanner.failed() ? cutOff(endless, first + count - 1) : endless};
}

Element readFrames(Scanner& scanner) {
  if (scanner.take("all")) return {Kind::kOther, oneSegment(0, kEndless)};
  const bool prefixed = scanner.take("frames");
  if (prefixed && !scanner.take("-")) scanner.fail("expected a dash, as in frames-10-14", scanner.column());
  const uint64_t first = scanner.number("a frame number, a range such as 10-14, or all");
  if (!scanner.take("-")) {
    if (prefixed) scanner.fail("expected a dash, as in frames-10-14", scanner.column());
    return {Kind::kFrame, oneSegment(first, first)};
  }
  if (!prefixed && !scanner.atNumber()) return {Kind::kOther, oneSegment(first, kEndless)};
  const size_t column = scanner.column();
  const uint64_t last = scanner.number("the last frame, as in frames-10-14");
  if (!prefixed && scanner.take("-")) return readInterval(scanner, first, last, column);
  if (last < first) {
    scanner.fail("the range ends before it starts: write " + to_string(last) + "-" + to_string(first), column);
  }
  return {Kind::kRange, oneSegment(first, last)};
}

// For 10..20 and 10...20, which are ranges in other languages.
std::string dashHint(uint64_t one, uint64_t other) {
  return "a range has a dash, not two or three dots: write " + to_string(std::min(one, other)) + "-" +
         to_string(std::max(one, other));
}

// Says what to write in place of text that follows an element.
std::string hintAfter(const Element& element, Scanner& scanner, bool isFirst) {
  if (!scanner.take("..")) return "expected a comma or a dash, as in 10,20-25";
  const bool isFrame = element.kind == Kind::kFrame;
  if (isFrame && scanner.atNumber()) return dashHint(element.series.first, scanner.number(""));
  if (isFrame && isFirst) return "a range with no end has a dash: write " + to_string(element.series.first) + "-";
  return "an ellipsis has three dots, as in 10-14,... or 0,2...";
}

std::vector<Element> readElements(Scanner& scanner) {
  std::vector<Element> elements;
  while (!scanner.failed()) {
    const size_t column = scanner.column();
    Element& element = elements.emplace_back(readFrames(scanner));
    element.column = column;
    bool comma = scanner.take(",");
    const size_t next = scanner.column();
    if (scanner.take("...") || scanner.take(kEllipsis)) {
      element.ellipsis = next;
      comma = scanner.take(",");
    }
    if (comma) continue;
    if (scanner.done()) break;
    if (!element.ellipsis) scanner.fail(hintAfter(element, scanner, elements.size() == 1), next);
  }
  return elements;
}

// The element at `at` is what a later ellipsis repeats, or sets its period.
bool shapesRepetition(const std::vector<Element>& elements, size_t at) {
  if (elements[at].ellipsis) return true;
  return at + 1 < elements.size() && elements[at + 1].ellipsis && elements[at + 1].kind == Kind::kFrame;
}

// The endless series that the ellipsis after `element` stands for.
std::optional<Series> repetition(const Element& element, const Element* before, Scanner& scanner) {
  const Series& own = element.series;
  if (element.kind == Kind::kRange) return Series{own.first, kEndless, own.width, own.width};
  if (element.kind == Kind::kOther || !before || before->kind == Kind::kOther || before->ellipsis) {
    scanner.fail("an ellipsis needs a range or two frames before it, as in 10-14,... or 0,2...", element.ellipsis);
    return std::nullopt;
  }
  const uint64_t first = before->series.first;
  if (own.first > first) return Series{first, kEndless, before->series.width, own.first - first};
  scanner.fail("a repetition must move forward: give a frame after " + to_string(first), element.column);
  return std::nullopt;
}

std::vector<Series> resolveEllipses(const std::vector<Element>& elements, Scanner& scanner) {
  std::vector<Series> all;
  for (size_t at = 0; at < elements.size() && !scanner.failed(); at++) {
    const Element& element = elements[at];
    if (!element.ellipsis) {
      all.push_back(element.series);
      continue;
    }
    if (at == 0 && element.kind == Kind::kFrame && elements.size() > 1 && elements[1].kind == Kind::kFrame) {
      scanner.fail(dashHint(element.series.first, elements[1].series.first), element.ellipsis);
    }
    std::optional<Series> series = repetition(element, at ? &elements[at - 1] : nullptr, scanner);
    if (!series) break;
    if (element.kind == Kind::kFrame) all.pop_back();
    if (at + 1 < elements.size()) {
      const Element& end = elements[at + 1];
      const uint64_t written = std::max(element.series.last, series->first + series->width - 1);
      const uint64_t first = end.series.first;
      if (first < written) scanner.fail("the repetition cannot end before frame " + to_string(written), end.column);
      // A lone frame inside a repeat is that segment's last frame. Anything else starts a segment of its own.
      const bool joins = end.kind == Kind::kFrame && !shapesRepetition(elements, at + 1) && covers(*series, first);
      series = cutOff(*series, joins ? first : first > written ? first - 1 : written);
      if (joins) at++;
    }
    all.push_back(*series);
  }
  return all;
}

}  // namespace

std::optional<FrameSpec> FrameSpec::parse(std::string_view text, std::string& error) {
  Scanner scanner(text);
  FrameSpec spec;
  spec.series_ = resolveEllipses(readElements(scanner), scanner);
  if (!scanner.failed()) return spec;
  error = scanner.error();
  return std::nullopt;
}

bool FrameSpec::has(uint64_t frame) const {
  return std::ranges::any_of(series_, [frame](const Series& series) { return covers(series, frame); });
}

uint64_t FrameSpec::last() const { return std::ranges::max(series_, {}, &Series::last).last; }

bool FrameSpec::isWhole() const {
  return std::ranges::all_of(series_,
                             [](const Series& series) { return series.first == 0 && series.width == kEndless; });
}

bool FrameSpec::startsSegment(uint64_t frame) const {
  return std::ranges::any_of(series_, [frame](const Series& series) {
    return covers(series, frame) && (frame - series.first) % series.period == 0;
  });
}

bool FrameSpec::endsSegment(uint64_t frame) const {
  return std::ranges::any_of(series_, [frame](const Series& series) {
    if (!covers(series, frame)) return false;
    const uint64_t reached = frame - series.first + 1;
    return frame == series.last || (reached >= series.width && (reached - series.width) % series.period == 0);
  });
}

}  // namespace carbon
