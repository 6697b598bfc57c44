// Lets a test compare the recorder's diff, and the writes that it makes of one, with the TypeScript library.
//
// Each input line is `GAP BEFORE AFTER`, with the bytes in hex after an `x`. Each output line has `OFFSET RUNS DATA`
// for every write, likewise.

#include <cstdio>
#include <iostream>

#include "core/byte-diff.h"
#include "recorder/memory/run-batch.h"

namespace {

std::vector<uint8_t> fromHex(const std::string& text) {
  std::vector<uint8_t> bytes;
  for (size_t at = 1; at < text.size(); at += 2) bytes.push_back(std::stoul(text.substr(at, 2), nullptr, 16));
  return bytes;
}

void printHex(std::span<const uint8_t> bytes) {
  std::printf(" x");
  for (uint8_t byte : bytes) std::printf("%02x", byte);
}

void printWrite(size_t offset, std::span<const uint8_t> runs, std::span<const uint8_t> data) {
  std::printf("%zu", offset);
  printHex(runs);
  printHex(data);
  std::printf(";");
}

}  // namespace

int main() {
  size_t gap = 0;
  for (std::string beforeText, afterText; std::cin >> gap >> beforeText >> afterText; std::printf("\n")) {
    const auto before = fromHex(beforeText), after = fromHex(afterText);
    std::vector<carbon::Range> runs;
    carbon::diffBytes(before.data(), after.data(), after.size(), gap, runs);
    carbon::RunBatch batch(printWrite);
    for (const carbon::Range& run : runs) batch.add(run, after.data() + run.begin);
  }
}
