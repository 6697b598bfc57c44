#pragma once

#include <string>
#include <string_view>

#include "option-facts.h"

namespace carbon {

// Letter case, underscores and hyphens do not matter in any of these.

/** The option at this place in a configuration file, or null. */
const OptionFacts* optionAt(std::string_view path);
/** The option that has this variable, or null. */
const OptionFacts* optionOfVariable(std::string_view name);
/** Whether options lie under this place. */
bool isOptionGroup(std::string_view path);
/** The `path` or `variable`, as `field` says, that is most like `name`. */
std::string nearestName(std::string_view name, const char* OptionFacts::* field);

}  // namespace carbon
