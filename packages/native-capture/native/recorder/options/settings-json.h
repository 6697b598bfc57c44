#pragma once

#include <map>
#include <string>

#include "option-table.h"

namespace carbon {

/** The options that are set, but no secret, as nested JSON. `texts` has what each was parsed from, by path. */
std::string settingsToJson(Settings values, const std::map<std::string, std::string>& texts);

}  // namespace carbon
