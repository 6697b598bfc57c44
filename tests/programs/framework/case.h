#pragma once

#include <cstdint>
#include <string>
#include <vector>

struct Options {
  const char* name = "";
  uint32_t frames = 6;
  uint32_t seed = 1;
  const char* out = nullptr;
  const char* script = nullptr;
};

const Options& options();

// The frame numbers, from 0.
std::vector<uint32_t> frames();

// Exits with status 1.
[[noreturn]] void fail(const std::string& message);
void expect(bool condition, const char* message);

// Exits with status 77, to tell a driver that lacks something from one that gets it wrong.
[[noreturn]] void unsupported(const std::string& what);

bool registerCase(const char* name, const char* tags, void (*run)());

#define CASE_JOIN(a, b) a##b
#define CASE_AT(line, name, tags)                                                                                  \
  static void CASE_JOIN(run, line)();                                                                              \
  [[maybe_unused]] static const bool CASE_JOIN(registered, line) = registerCase(name, tags, CASE_JOIN(run, line)); \
  static void CASE_JOIN(run, line)()

// Defines a case. `tags` is a list with spaces between.
#define CASE(name, tags) CASE_AT(__LINE__, name, tags)
