#pragma once

#include <string_view>

namespace carbon {

/** Each writes one line to standard error, and leaves the program's streams and `errno` alone. */
void logWarning(std::string_view message);
void logError(std::string_view message);

}  // namespace carbon
