#pragma once

#include <string>

namespace carbon {

/** A value for an option, not yet checked. */
struct GivenValue {
  /** As the option table has it. */
  std::string path;
  std::string text;
  /** What a message calls the place that it came from. */
  std::string source;
};

}  // namespace carbon
