#pragma once

#include <string_view>

namespace carbon {

/** Writes one line to standard error or to the `log` file, and leaves the program's streams and `errno` alone. */
void logLine(std::string_view label, std::string_view message);

/** Each does so if its `output` level is on. */
void logDebug(std::string_view message);
void logVerbose(std::string_view message);
void logInformation(std::string_view message);
void logWarning(std::string_view message);
void logError(std::string_view message);

}  // namespace carbon
