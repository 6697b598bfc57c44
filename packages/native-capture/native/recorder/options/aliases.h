#pragma once

#include <vector>

#include "recorder/options/given-value.h"

namespace carbon {

/** What the `VKTRACE_*` and `ANGLE_CAPTURE_*` variables that are set mean here. docs/migration.md lists them. */
std::vector<GivenValue> valuesFromAliases(std::vector<std::string>& warnings);

}  // namespace carbon
