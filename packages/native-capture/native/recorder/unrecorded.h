#pragma once

#include <string>

namespace carbon {

/** Tells `carbon record` why this process leaves no trace, so that it need not guess. `cause` follows its name. */
void noteUnrecorded(const std::string& cause);

}  // namespace carbon
