#pragma once

#include <string>
#include <string_view>

namespace carbon {

/** One line in which nothing can steer a terminal: controls, and bytes that are not UTF-8, are spelled out. */
std::string printableText(std::string_view text);

}  // namespace carbon
