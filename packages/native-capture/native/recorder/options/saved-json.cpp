#include "recorder/options/saved-json.h"

#include <algorithm>
#include <cstdint>

#include "recorder/options/words.h"

namespace carbon {
namespace {

void appendUtf8(std::string& text, uint32_t point) {
  const int tail = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  text += char((tail ? 0xff80 >> tail : 0) | point >> 6 * tail);
  for (int left = tail - 1; left >= 0; left--) text += char(0x80 | (point >> 6 * left & 0x3f));
}

std::string fromUtf16(const std::string& bytes, bool bigEndian) {
  const auto unit = [&](size_t at) { return uint8_t(bytes[at + !bigEndian]) << 8 | uint8_t(bytes[at + bigEndian]); };
  std::string text;
  for (size_t at = 0; at + 1 < bytes.size(); at += 2) {
    uint32_t point = unit(at);
    if (point >> 10 == 0x36 && at + 3 < bytes.size())
      point = 0x10000 + ((point & 0x3ff) << 10 | (unit(at += 2) & 0x3ff));
    appendUtf8(text, point);
  }
  return text;
}

/** JSON starts with ASCII, so a zero byte gives UTF-16 away even without a mark. */
std::string decoded(const std::string& bytes) {
  if (bytes.size() < 2) return bytes;
  if (bytes.starts_with("\xfe\xff") || bytes[0] == 0) return fromUtf16(bytes, true);
  if (bytes.starts_with("\xff\xfe") || bytes[1] == 0) return fromUtf16(bytes, false);
  return bytes;
}

/** The length of what counts as a space at the start of `rest`, though JSON does not allow it. */
size_t ignoredAt(std::string_view rest) {
  if (rest.starts_with("//")) return std::min(rest.find_first_of("\r\n"), rest.size());
  if (rest.starts_with("/*") && rest.find("*/", 2) != rest.npos) return rest.find("*/", 2) + 2;
  for (const std::string_view mark : {"\xef\xbb\xbf", "\xc2\xa0", "\x1a"}) {
    if (rest.starts_with(mark)) return mark.size();
  }
  return 0;
}

/** Puts quotes around a word for a boolean that starts at `at`. */
void quoteBoolean(std::string& text, size_t at) {
  const auto end =
      std::find_if(text.begin() + at, text.end(), [](char byte) { return (byte | 32) < 'a' || (byte | 32) > 'z'; });
  const std::string word(text.begin() + at, std::min(end, text.begin() + std::min(at + 6, text.size())));
  if (!word.empty() && std::ranges::count(wordsOf("true,false,on,off,yes,no"), lowered(word)))
    text.replace(at, word.size(), '"' + word + '"');
}

}  // namespace

std::string plainJson(const std::string& saved) {
  std::string text = decoded(saved);
  size_t comma = text.npos;
  for (size_t at = 0; at < text.size(); at++) {
    const auto from = text.begin() + at;
    std::replace_if(from, from + ignoredAt({from, text.end()}), [](char byte) { return byte != '\n'; }, ' ');
    if (at && (text[at - 1] == ':' || text[at - 1] <= ' ')) quoteBoolean(text, at);
    const char byte = text[at];
    if (byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n') continue;
    if ((byte == '}' || byte == ']') && comma != text.npos) text[comma] = ' ';
    comma = byte == ',' ? at : text.npos;
    if (byte != '"') continue;
    for (at++; at < text.size() && text[at] != '"';) at += text[at] == '\\' ? 2 : 1;
  }
  return text;
}

}  // namespace carbon
