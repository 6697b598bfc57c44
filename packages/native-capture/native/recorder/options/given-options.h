#pragma once

#include <string_view>

namespace carbon {

/** Whether the user set the option with this path, even if to its default. */
bool isOptionGiven(std::string_view path);

}  // namespace carbon
