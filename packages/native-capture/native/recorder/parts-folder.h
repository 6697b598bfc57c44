#pragma once

#include <string>

namespace carbon {

/**
 * Creates `NAME.pvrcbn.parts`, or `NAME-1.pvrcbn.parts` and so on if another process has that name. Returns its
 * absolute path, which outlives a change of directory; or nothing, with the cause in `error`.
 */
std::string createPartsFolder(std::string filename, std::string& error);

}  // namespace carbon
