#pragma once

#include <string>
#include <string_view>

namespace carbon {

/** Replaces `%pname`, `%pid`, `%time` and `%%`. */
std::string fillPlaceholders(std::string_view pattern);

/** A path that outlives a change of the working directory. */
std::string absolutePath(const std::string& path);

/** The absolute path that `filename` and `directory` give this process's trace. */
std::string wantedTracePath();

}  // namespace carbon
