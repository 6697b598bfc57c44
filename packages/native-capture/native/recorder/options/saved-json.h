// The C++ port of src/options/saved-json.ts.
#pragma once

#include <string>

namespace carbon {

/**
 * Turns JSON as an editor saved it into plain JSON in UTF-8: it decodes UTF-16, and blanks out a byte-order mark,
 * comments, trailing commas and no-break spaces. It quotes `TRUE`, `on` and their like. Lines keep their numbers.
 */
std::string plainJson(const std::string& saved);

}  // namespace carbon
