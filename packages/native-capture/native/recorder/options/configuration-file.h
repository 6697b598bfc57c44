#pragma once

#include <vector>

#include "recorder/options/given-value.h"

namespace carbon {

/** The values of `PVRCARBON_config`, else of `pvrcarbon.json` in the working directory, else beside the program. */
std::vector<GivenValue> valuesFromConfiguration(std::vector<std::string>& warnings);

}  // namespace carbon
