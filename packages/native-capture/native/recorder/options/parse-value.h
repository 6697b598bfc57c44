// The C++ port of src/options/parse-value.ts.
#pragma once

#include "option-facts.h"

namespace carbon {

// Each sets `value` and returns nothing, or leaves it and returns what was expected.
std::string parseValue(std::string_view text, const OptionFacts& facts, bool& value);
std::string parseValue(std::string_view text, const OptionFacts& facts, std::optional<uint64_t>& value);
std::string parseValue(std::string_view text, const OptionFacts& facts, std::string& value);
std::string parseValue(std::string_view text, const OptionFacts& facts, std::vector<std::string>& value);
std::string parseValue(std::string_view text, const OptionFacts& facts, std::optional<FrameSpec>& value);
std::string parseValue(std::string_view text, const OptionFacts& facts, std::optional<ApiVersion>& value);

}  // namespace carbon
