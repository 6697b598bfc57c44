#pragma once

#include "option-table.h"

namespace carbon {

/**
 * The options in force, read at first use. A value that makes no sense draws a warning and is passed over. A choice
 * is spelt as in the option table, and an alignment of `true` has become its recommended value.
 */
const Settings& settings();

/** The same as JSON, shaped like the `recording` object of a configuration file. */
const std::string& settingsJson();

}  // namespace carbon
