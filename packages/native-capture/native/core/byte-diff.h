#pragma once

#include <cstdint>
#include <vector>

#include "core/range-set.h"

namespace carbon {

/** Appends the runs in which `after` differs from `before`. Runs at most `gap` equal bytes apart are joined. */
void diffBytes(const uint8_t* before, const uint8_t* after, size_t size, size_t gap, std::vector<Range>& runs);

}  // namespace carbon
