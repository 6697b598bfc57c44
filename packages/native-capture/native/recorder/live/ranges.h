#pragma once

#include "recorder/settings.h"

namespace carbon {

/** Whether `frames` or a trigger asks for ranges in place of one whole trace. */
inline bool wantsRanges() { return false; }

}  // namespace carbon
