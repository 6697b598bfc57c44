#include "arguments.h"

#include <cstdlib>
#include <cstring>

Arguments::Arguments(const char* text, std::vector<uint64_t>& variables) : text_(text), variables_(variables) {
  while (*text_ && *text_ != ':') {
    if (*text_ == ' ') {
      text_++;
    } else {
      values_.push_back(value());
    }
  }
}

void Arguments::storeOutputs() {
  for (const Output& output : outputs_) {
    std::memcpy(&variables_.at(output.variable), output.block->data() + output.offset, sizeof(uint64_t));
  }
}

uint64_t Arguments::number() { return std::strtoull(text_, const_cast<char**>(&text_), 10); }

uint64_t Arguments::sum() {
  uint64_t term = *text_ == '#' ? (text_++, variables_.at(number())) : number();
  if (*text_ == '*') term *= (text_++, number());
  return *text_ == '+' ? (text_++, term + sum()) : term;
}

uint64_t Arguments::value() {
  if (*text_ == '{') return block();
  if (*text_ != '"') return text_ += *text_ == 'L', sum();
  const size_t length = std::strcspn(++text_, " ");
  text_ += length;
  return uint64_t(blocks_.emplace_back(text_ - length, length).c_str());
}

uint64_t Arguments::block() {
  std::string& bytes = blocks_.emplace_back();
  for (text_++; *text_ != '}';) {
    const char kind = *text_;
    const size_t size = kind == 'L' || kind == '{' || kind == '"' || kind == '>' || kind == '|' ? 8 : 4;
    if (size == 8 && bytes.size() % 8) bytes.append(4, '\0');
    if (kind == ' ' || kind == '|') {
      text_++;
      continue;
    }
    if (kind == '>') outputs_.push_back({&bytes, bytes.size(), (text_++, number())});
    const uint64_t word = kind == '>' ? 0 : value();
    bytes.append(reinterpret_cast<const char*>(&word), size);
  }
  text_++;
  return uint64_t(bytes.data());
}
