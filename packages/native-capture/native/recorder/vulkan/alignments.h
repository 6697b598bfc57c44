#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

namespace carbon::vulkan {

/** Applies an `align` option. An alignment only ever rises, since the driver's own must still hold. */
template <class T>
void raiseTo(T& alignment, std::optional<uint64_t> least) {
  alignment = std::max(alignment, T(least.value_or(0)));
}

}  // namespace carbon::vulkan
