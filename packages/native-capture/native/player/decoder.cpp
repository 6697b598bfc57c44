#include "player/decoder.h"

#include <string>

namespace carbon {

uint64_t Decoder::longVarint() {
  uint64_t value = 0;
  for (unsigned shift = 0; shift < 64; shift += 7) {
    if (at_ == end_) fail("it is shorter than its signature says");
    const uint8_t byte = *at_++;
    value |= uint64_t(byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  fail("a number has more than 64 bits");
}

Bytes Decoder::data() {
  const uint64_t size = u64();
  if (size != 1) return size ? take(size - 2) : Bytes{};
  if (blobs_.empty()) fail("its bulk data is missing");
  const Bytes blob = blobs_.front();
  blobs_ = blobs_.subspan(1);
  return blob;
}

const char* Decoder::string() {
  const Bytes text = bytes();
  return text.start ? static_cast<char*>(memcpy(make<char>(text.size + 1), text.start, text.size)) : nullptr;
}

uint8_t* Decoder::copy(Bytes bytes) {
  return bytes.start ? static_cast<uint8_t*>(memcpy(make<uint8_t>(bytes.size), bytes.start, bytes.size)) : nullptr;
}

void Decoder::copyInto(void* place, size_t capacity) {
  const Bytes source = bytes();
  if (source.start) memcpy(place, source.start, std::min(source.size, capacity));
}

void Decoder::fail(const char* cause) { throw DamagedInput(cause); }

void Decoder::tooShort(const char* name, size_t size, size_t needed) {
  throw CallError(std::string(name) + " holds " + std::to_string(size) + " where its count says " +
                  std::to_string(needed));
}

}  // namespace carbon
