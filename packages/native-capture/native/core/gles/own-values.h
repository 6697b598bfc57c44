// Stores and loads the values that Carbon adds to calls. `E` is the recorder's encoder, and `D` the player's decoder.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace carbon::gles {

/** Borrowed bytes, stored as `bytes` and as `data`. */
struct Runs : std::span<const uint8_t> {};
struct Bulk : std::span<const uint8_t> {};

inline Bulk bulkAt(const void* start, size_t size) { return {{static_cast<const uint8_t*>(start), size}}; }

// clang-format off
template <class E> void put(E& e, uint8_t value) { e.u8(value); }
template <class E> void put(E& e, uint32_t value) { e.u32(value); }
template <class E> void put(E& e, uint64_t value) { e.u64(value); }
template <class E> void put(E& e, int32_t value) { e.i32(value); }
template <class E> void put(E& e, int64_t value) { e.i64(value); }
template <class E> void put(E& e, const std::string& value) { e.bytes(value.data(), value.size()); }
template <class E> void put(E& e, Runs value) { e.bytes(value.data(), value.size()); }
template <class E> void put(E& e, Bulk value) { e.data(value.data(), value.size()); }

template <class D> void get(D& d, uint8_t& value) { value = d.u8(); }
template <class D> void get(D& d, uint32_t& value) { value = d.u32(); }
template <class D> void get(D& d, uint64_t& value) { value = d.u64(); }
template <class D> void get(D& d, int32_t& value) { value = d.i32(); }
template <class D> void get(D& d, int64_t& value) { value = d.i64(); }
template <class D> void get(D& d, std::string& value) { const char* text = d.string(); value = text ? text : ""; }
template <class D> void get(D& d, Runs& value) { const auto [start, size] = d.bytes(); value = {{start, size}}; }
template <class D> void get(D& d, Bulk& value) { const auto [start, size] = d.data(); value = {{start, size}}; }
// clang-format on

/** An empty list is stored as null. */
template <class E, class T>
void put(E& e, const std::vector<T>& values) {
  e.u64(values.empty() ? 0 : values.size() + 1);
  for (const T& value : values) put(e, value);
}

template <class D, class T>
void get(D& d, std::vector<T>& values) {
  for (uint64_t left = d.u64(); left > 1; left--) get(d, values.emplace_back());
}

template <class E, class T>
void put(E& e, const std::optional<T>& value) {
  e.u8(value.has_value());
  if (value) put(e, *value);
}

template <class D, class T>
void get(D& d, std::optional<T>& value) {
  if (d.u8()) get(d, value.emplace());
}

}  // namespace carbon::gles
