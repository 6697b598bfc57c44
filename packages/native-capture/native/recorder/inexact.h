#pragma once

#include <string_view>

namespace carbon {

/** Warns, once, that a replay may not reproduce `object`, and adds that to the trace's `inexact` property. */
void noteInexact(std::string_view object, std::string_view cause);

}  // namespace carbon
