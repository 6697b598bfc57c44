// Lays out the arguments of one line of a script. tests/generated/vulkan/encode-call.ts has the notation.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

class Arguments {
 public:
  // Reads from `text` to the end of the line, or to a colon.
  Arguments(const char* text, std::vector<uint64_t>& variables);

  uint64_t operator[](size_t index) const { return index < values_.size() ? values_[index] : 0; }
  // What follows the arguments.
  const char* rest() const { return text_; }
  // Gives the variables what the call has written.
  void storeOutputs();

 private:
  struct Output {
    const std::string* block;
    size_t offset;
    uint64_t variable;
  };

  uint64_t number();
  uint64_t sum();
  uint64_t value();
  uint64_t block();

  const char* text_;
  std::vector<uint64_t>& variables_;
  std::vector<uint64_t> values_;
  std::deque<std::string> blocks_;
  std::vector<Output> outputs_;
};
