#pragma once

#include "option-table.h"

namespace carbon {

/** The options in force, read at first use. A value that makes no sense draws a warning and is left at its default. */
const Settings& settings();

/** The same as a JSON object from each option's path to its text, for the trace. */
const std::string& settingsJson();

}  // namespace carbon
