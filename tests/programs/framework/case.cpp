#include "case.h"

#include <unistd.h>

#include <charconv>
#include <cstdio>
#include <cstring>
#include <map>
#include <numeric>

namespace {

struct Case {
  const char* tags;
  void (*run)();
};

Options parsed;

std::map<std::string, Case>& cases() {
  static std::map<std::string, Case> all;
  return all;
}

// Skips exit handlers, since other threads may be inside the driver.
[[noreturn]] void stop(int status, const std::string& message) {
  std::fprintf(stderr, "vulkan-cases %s: %s\n", parsed.name, message.c_str());
  _exit(status);
}

[[noreturn]] void usage(const std::string& problem) {
  stop(2, problem + "\nusage: vulkan-cases --list | NAME [--frames N] [--out DIR] [--seed S] [--script FILE]");
}

uint32_t number(const char* text) {
  const char* end = text + std::strlen(text);
  uint32_t value = 0;
  const auto [rest, error] = std::from_chars(text, end, value);
  if (error != std::errc() || rest != end) usage(std::string(text) + " is not a whole number below 2^32");
  return value;
}

}  // namespace

const Options& options() { return parsed; }

std::vector<uint32_t> frames() {
  std::vector<uint32_t> numbers(parsed.frames);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

void fail(const std::string& message) { stop(1, message); }

void expect(bool condition, const char* message) {
  if (!condition) fail(message);
}

void unsupported(const std::string& what) { stop(77, "the driver lacks " + what); }

bool registerCase(const char* name, const char* tags, void (*run)()) {
  if (!cases().emplace(name, Case{tags, run}).second) fail(std::string("two cases are named ") + name);
  return true;
}

int main(int count, char** arguments) {
  if (count < 2) usage("no case is named");
  if (std::strcmp(arguments[1], "--list") == 0) {
    for (const auto& [name, entry] : cases()) std::printf("%s%s%s\n", name.c_str(), *entry.tags ? " " : "", entry.tags);
    return 0;
  }
  parsed.name = arguments[1];
  const auto chosen = cases().find(parsed.name);
  if (chosen == cases().end()) usage("there is no such case");
  for (int i = 2; i < count; i += 2) {
    const std::string option = arguments[i];
    const char* value = arguments[i + 1];
    if (!value) usage(option + " needs a value");
    if (option == "--frames") {
      parsed.frames = number(value);
    } else if (option == "--seed") {
      parsed.seed = number(value);
    } else if (option == "--out") {
      parsed.out = value;
    } else if (option == "--script") {
      parsed.script = value;
    } else {
      usage("unknown option " + option);
    }
  }
  chosen->second.run();
}
