#include "recorder/printable-text.h"

#include <cstdint>
#include <cstdio>

namespace carbon {
namespace {

struct Character {
  uint32_t point;
  /** 0 if the text does not start with UTF-8. */
  size_t size;
};

Character firstOf(std::string_view text) {
  constexpr uint32_t kLeast[] = {0, 0, 0x80, 0x800, 0x10000};
  const uint8_t lead = text[0];
  if (lead < 0x80) return {lead, 1};
  const size_t size = lead < 0xc0 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf8 ? 4 : 0;
  if (!size || size > text.size()) return {lead, 0};
  uint32_t point = lead & 0x7f >> size;
  for (const uint8_t next : text.substr(1, size - 1)) {
    if (next >> 6 != 2) return {lead, 0};
    point = point << 6 | (next & 0x3f);
  }
  return point < kLeast[size] || point > 0x10ffff || point >> 11 == 0x1b ? Character{lead, 0} : Character{point, size};
}

/** The controls, and those that reorder or break a line. */
bool steers(uint32_t point) {
  const auto within = [&](uint32_t first, uint32_t last) { return point >= first && point <= last; };
  return point < 0x20 || within(0x7f, 0x9f) || point == 0x61c || within(0x200e, 0x200f) || within(0x2028, 0x202e) ||
         within(0x2066, 0x2069);
}

}  // namespace

std::string printableText(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const auto [point, size] = firstOf(text);
    char escape[16];
    if (point == '\n' || point == '\t') {
      shown += ' ';
    } else if (!size || steers(point)) {
      shown.append(escape, snprintf(escape, sizeof escape, size ? "\\u%04x" : "\\x%02x", point));
    } else {
      shown += text.substr(0, size);
    }
    text.remove_prefix(size ? size : 1);
  }
  return shown;
}

}  // namespace carbon
