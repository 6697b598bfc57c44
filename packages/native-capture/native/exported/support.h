// What the calls of every API are written with.
#pragma once

#include <cstddef>
#include <cstdint>
#include <source_location>

namespace replay_LABEL {

using Where = std::source_location;

struct Options;

/** Loads the data. */
void start(const Options& options, const char* dataFile, uint64_t dataSize);

/** Throws a message that begins with the place of the call. */
[[noreturn]] void fail(const char* problem, const char* detail = "", Where where = Where::current());

/** A function of a system library, or null. The library must exist. */
void* findIn(const char* library, const char* name);

/** A driver's function, which is looked up at its first call. */
template <class Signature>
struct Function {
  operator Signature*() {
    if (!address && !(address = find(name))) fail("the driver lacks ", name);
    return reinterpret_cast<Signature*>(address);
  }

  const char* name;
  void* (*find)(const char*);
  void* address = nullptr;
};

// What `at`, `list`, `into` and `words` return lasts until the end of the statement.

template <class T>
T* at(T&& value) {
  return &value;
}

template <class T, size_t N>
T* list(T (&&values)[N]) {
  return values;
}

template <class T, size_t N>
struct Outputs {
  ~Outputs() {
    for (size_t index = 0; index < N; index++) {
      if (places[index]) *places[index] = values[index];
    }
  }
  operator T*() { return values; }

  T* places[N];
  T values[N]{};
};

/** An array for a call to fill, whose elements go to these variables. A null one is dropped. */
template <class T, class... Places>
Outputs<T, sizeof...(Places)> into(Places... places) {
  return {{places...}};
}

/** Converts to whichever pointer a call takes. */
struct Pointer {
  template <class T>
  operator T*() const {
    return reinterpret_cast<T*>(start);
  }

  uint8_t* start;
};

template <size_t N>
Pointer words(uint32_t (&&values)[N]) {
  return {reinterpret_cast<uint8_t*>(values)};
}

/** The bytes at this offset in the data file. */
Pointer data(uint64_t offset);
/** Zeroed memory, which lasts until the next call. */
Pointer zeros(size_t size);

constexpr float floatBits(uint32_t bits) { return __builtin_bit_cast(float, bits); }
constexpr double doubleBits(uint64_t bits) { return __builtin_bit_cast(double, bits); }

/** A part of a write. The bytes of all parts lie end to end. */
struct Run {
  uint64_t offset, size;
};

/** Whether read-backs are being checked or saved. */
bool wantsReads();
/** Whether the bytes have this XXH3 checksum. It is always so unless they are being checked. */
bool matches(const void* bytes, size_t size, uint64_t hash);
/** Saves and checks bytes that the program read. */
void noteRead(const void* bytes, size_t size, uint64_t hash, Where where);

/** Whether frames are being shown or saved. */
bool wantsPictures();
/** Shows and saves 8-bit RGBA pixels. `stride` leads from the top row down. */
void showPicture(uint64_t frame, uint32_t width, uint32_t height, const uint8_t* topRow, ptrdiff_t stride);

/** Sleeps between two polls, and fails once it has been called for a minute with the same `tries`. */
void keepWaiting(unsigned& tries, Where where = Where::current());

}  // namespace replay_LABEL
