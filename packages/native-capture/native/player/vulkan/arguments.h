// Checked access to what a call's decoded pointers point at.
#pragma once

#include <span>

#include "player/replay-error.h"

namespace carbon::vulkan {

/** An argument that the API requires. An edited trace may lack it. */
template <class T>
T& given(T* pointer) {
  if (!pointer) throw CallError("a required argument is null");
  return *pointer;
}

/** A decoded array. Decoded values belong to the call, so they may be changed whatever their declared type says. */
template <class T>
std::span<T> items(const T* first, size_t count) {
  return {count ? const_cast<T*>(&given(first)) : nullptr, count};
}

/** Likewise a decoded structure. */
template <class T>
T& editable(const T* decoded) {
  return items(decoded, 1)[0];
}

}  // namespace carbon::vulkan
