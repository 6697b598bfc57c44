#pragma once

#include <string>

namespace carbon {

/** `NAME-1.pvrcbn` and on, or `wanted` itself for 0. */
std::string numberedPath(std::string wanted, unsigned number);

/** Whether a `carbon` process is going to write this trace. */
bool isNameLocked(const std::string& path);

}  // namespace carbon
