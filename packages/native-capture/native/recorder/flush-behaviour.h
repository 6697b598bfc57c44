// What the numbers of `flushBehaviour` mean.
#pragma once

#include "recorder/settings.h"

namespace carbon {

inline bool flushesOnEntry() { return settings().flushBehaviour == 2u || settings().flushBehaviour == 4u; }
inline bool flushesOnReturn() { return settings().flushBehaviour == 3u || settings().flushBehaviour == 4u; }
inline bool flushesEachFrame() { return settings().flushBehaviour == 5u; }
inline bool flushesAtAll() { return settings().flushBehaviour >= 2u; }

}  // namespace carbon
