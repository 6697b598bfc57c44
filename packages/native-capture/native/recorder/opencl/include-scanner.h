#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace carbon::opencl {

/** An `#include` or a `__has_include`. */
struct IncludeDirective {
  /** As it stands in the source, from its first character to the end of its operand. */
  std::string text;
  /** With its quotes or angle brackets. Or else it is made of macros. */
  std::string operand;
};

/** Finds what OpenCL C may include. It judges no condition, so it also finds directives that a build skips. */
class IncludeScanner {
 public:
  /** Also learns the text's macros. */
  std::vector<IncludeDirective> scan(std::string_view source);
  /** Takes what follows `#define`. */
  void define(std::string_view definition);

  /** The header names that an operand may stand for, one for each choice among a macro's definitions. */
  std::set<std::string> namesOf(const std::string& operand) const;

 private:
  struct Macro {
    bool takesArguments;
    std::vector<std::string> parameters;
    std::string body;

    auto operator<=>(const Macro&) const = default;
  };

  /** `choice` picks among definitions, and `budget` ends a macro that refers to itself. */
  std::string expand(std::string_view text, size_t choice, size_t& budget) const;
  std::string substitute(const Macro& macro, const std::vector<std::string>& arguments, size_t choice,
                         size_t& budget) const;

  std::map<std::string, std::set<Macro>, std::less<>> macros_;
};

}  // namespace carbon::opencl
