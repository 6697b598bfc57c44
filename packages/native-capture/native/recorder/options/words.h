#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace carbon {

/** Without the spaces and quotes that scripts and editors leave around a value. */
inline std::string trimmed(std::string_view text) {
  constexpr std::string_view kAround = " \t\r\n\"'";
  const size_t first = text.find_first_not_of(kAround);
  return first == text.npos ? "" : std::string(text.substr(first, text.find_last_not_of(kAround) - first + 1));
}

/** ASCII only, whatever the program's locale. */
inline std::string lowered(std::string text) {
  for (char& letter : text) letter += letter >= 'A' && letter <= 'Z' ? 'a' - 'A' : 0;
  return text;
}

/** The words between commas, semicolons or spaces. */
inline std::vector<std::string> wordsOf(std::string_view text) {
  std::vector<std::string> words;
  for (size_t at = 0, end; at < text.size(); at = end + 1) {
    end = std::min(text.find_first_of(",; \t\r\n", at), text.size());
    if (std::string word = trimmed(text.substr(at, end - at)); !word.empty()) words.push_back(word);
  }
  return words;
}

}  // namespace carbon
