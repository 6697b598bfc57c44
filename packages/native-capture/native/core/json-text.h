#pragma once

#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>

namespace carbon {

/** A JSON string. Bytes that are not UTF-8 pass through, and readers replace them. */
inline std::string jsonText(std::string_view text) {
  std::string quoted = "\"";
  for (const char byte : text) {
    if (uint8_t(byte) >= 0x20 && byte != '"' && byte != '\\' && byte != 0x7f) {
      quoted += byte;
      continue;
    }
    char escape[8];
    snprintf(escape, sizeof escape, "\\u%04x", byte);
    quoted += escape;
  }
  return quoted + '"';
}

}  // namespace carbon
