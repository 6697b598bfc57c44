// Stands in for libFuzzer: runs each file that is named through the fuzz target, once.
#include <cstdint>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <vector>

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size);

int main(int count, char** paths) {
  for (int at = 1; at < count; at++) {
    std::ifstream file(paths[at], std::ios::binary);
    if (!file) return perror(paths[at]), 2;
    const std::vector<uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
    LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
    puts(paths[at]);
    fflush(stdout);
  }
}
