#pragma once

#include <cstdint>

// Converts to a pointer or handle of any type that faults when followed, for members that Vulkan ignores.
inline constexpr struct {
  template <class T>
  operator T*() const {
    return reinterpret_cast<T*>(uintptr_t{0x0000dead0bad0010});
  }
} kGarbage;
