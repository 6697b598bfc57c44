#pragma once

#include <span>
#include <string_view>
#include <type_traits>

#include "player/arena.h"
#include "player/bytes.h"
#include "player/replay-error.h"

namespace carbon {

/** Stores a decoded number in an integer, an enum or a float. */
template <class Place, class Value>
void assign(Place& place, Value value) {
  place = static_cast<Place>(value);
}

/**
 * Reads the values of one call, as docs/format.md lays them out. Whatever the bytes are, it stays inside them or throws
 * `DamagedInput`. What it returns lives until the call ends. It is cheap to copy, so an API's `Decoding` derives from
 * it.
 */
class Decoder {
 public:
  Decoder(Bytes payload, std::span<const Bytes> blobs, Arena& arena)
      : at_(payload.start), end_(payload.start + payload.size), blobs_(blobs), arena_(&arena) {}

  /** For numbers and bytes alone. */
  explicit Decoder(Bytes bytes) : at_(bytes.start), end_(bytes.start + bytes.size) {}

  uint64_t u64() {
    if (at_ != end_ && *at_ < 0x80) [[likely]]
      return *at_++;
    return longVarint();
  }
  uint32_t u32() { return uint32_t(u64()); }
  uint16_t u16() { return uint16_t(u64()); }
  uint8_t u8() { return uint8_t(u64()); }
  int64_t i64() {
    const uint64_t folded = u64();
    return int64_t(folded >> 1 ^ (0 - (folded & 1)));
  }
  int32_t i32() { return int32_t(i64()); }
  int16_t i16() { return int16_t(i64()); }
  int8_t i8() { return int8_t(i64()); }
  float f32() { return fixed<float>(); }
  double f64() { return fixed<double>(); }

  /** The next `size` bytes, which have no length before them. */
  Bytes take(uint64_t size) {
    if (size > left()) fail("it is shorter than its signature says");
    at_ += size;
    return {at_ - size, size};
  }
  Bytes bytes() {
    const uint64_t size = u64();
    return size ? take(size - 1) : Bytes{};
  }
  Bytes data();
  /** With a terminator, or null. */
  const char* string();

  template <size_t N>
  void stringInto(char (&place)[N]) {
    copyInto(place, N - 1);
  }
  template <size_t N>
  void bytesInto(uint8_t (&place)[N]) {
    copyInto(place, N);
  }

  /** Zeroed values. */
  template <class T>
  T* make(size_t count = 1) {
    return static_cast<T*>(arena_->allocate(count, sizeof(T)));
  }

  /** A copy that may be changed, aligned to 16 bytes. Null stays null. */
  uint8_t* copy(Bytes bytes);

  /** Points `place` at `bytes`, or at a copy if they are not aligned for it or it can write to them. */
  template <class T>
  void point(T*& place, Bytes bytes) {
    constexpr size_t alignment = alignof(std::conditional_t<std::is_void_v<T>, uint64_t, T>);
    const bool usable = std::is_const_v<T> && reinterpret_cast<uintptr_t>(bytes.start) % alignment == 0;
    place = reinterpret_cast<T*>(usable ? const_cast<uint8_t*>(bytes.start) : copy(bytes));
  }

  /** Reads whether an optional value is there. If so, returns the zeroed value that `place` now points at. */
  template <class T>
  std::remove_const_t<T>* pointer(T*& place, bool nullable) {
    if (u64()) return assigned(place, 1);
    if (!nullable) fail("a pointer that the API requires is null");
    return nullptr;
  }

  /** Reads an array's count, and returns the zeroed elements that `place` now points at. */
  template <class T>
  std::remove_const_t<T>* array(T*& place, size_t& count) {
    const uint64_t stored = u64();
    count = stored ? stored - 1 : 0;
    if (count > left()) fail("an array is longer than the call");
    return stored ? assigned(place, count) : nullptr;
  }

  template <class T, size_t N>
  T* arrayInto(T (&place)[N], size_t& count) {
    const uint64_t stored = u64();
    count = stored ? stored - 1 : 0;
    if (count > N) fail("an array is longer than its structure allows");
    return place;
  }

  /** Checks that an array has the elements that the driver will read, by the count that is stored beside it. */
  void expect(const char* name, size_t size, size_t needed) const {
    if (size < needed) [[unlikely]]
      tooShort(name, size, needed);
  }

  /** Checks that every value has been read. */
  void finish() const {
    if (at_ != end_) fail("it is longer than its signature says");
  }

  size_t left() const { return size_t(end_ - at_); }
  [[noreturn]] static void fail(const char* cause);

  /** Set by generated code when it reaches the parameters that the call writes. */
  bool outputs = false;
  /** Set by generated code when it reaches the objects that the call destroys. */
  bool destroys = false;

 private:
  template <class T>
  T fixed() {
    T value;
    memcpy(&value, take(sizeof value).start, sizeof value);
    return value;
  }

  template <class T>
  std::remove_const_t<T>* assigned(T*& place, size_t count) {
    auto* values = make<std::remove_const_t<T>>(count);
    place = values;
    return values;
  }

  uint64_t longVarint();
  void copyInto(void* place, size_t capacity);
  [[noreturn]] static void tooShort(const char* name, size_t size, size_t needed);

  const uint8_t* at_;
  const uint8_t* end_;
  std::span<const Bytes> blobs_;
  Arena* arena_ = nullptr;
};

/** Generated code calls this on each structure that it has decoded. An API overloads it for those that it changes. */
inline void adapt(const Decoder&, const auto&) {}

}  // namespace carbon
