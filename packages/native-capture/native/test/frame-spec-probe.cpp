// Lets a test compare the C++ frame spec parser with the TypeScript one.
//
//   frame-spec-probe FRAME... < specs
//
// Each input line is a spec's bytes in hex. Each output line is the error, or else the last frame and then a digit
// for each FRAME: 1 if it is chosen, plus 2 if a segment starts there, plus 4 if one ends there.

#include <cstdlib>
#include <iostream>

#include "core/frame-spec.h"

int main(int argc, char** argv) {
  for (std::string line; std::getline(std::cin, line);) {
    std::string text, error;
    for (size_t at = 0; at < line.size(); at += 2) {
      text += static_cast<char>(std::strtoul(line.substr(at, 2).c_str(), nullptr, 16));
    }
    const auto spec = carbon::FrameSpec::parse(text, error);
    if (!spec) {
      std::cout << error << '\n';
      continue;
    }
    std::cout << spec->last() << ' ';
    for (int arg = 1; arg < argc; arg++) {
      const uint64_t frame = std::strtoull(argv[arg], nullptr, 10);
      std::cout << spec->has(frame) + 2 * spec->startsSegment(frame) + 4 * spec->endsSegment(frame);
    }
    std::cout << '\n';
  }
}
