#include "recorder/options/aliases.h"

#include <cstdlib>

#include "recorder/options/words.h"

namespace carbon {
namespace {

std::string variable(const char* name) {
  const char* value = getenv(name);
  return value ? value : "";
}

std::string asGiven(const std::string& text) { return text; }
std::string on(const std::string&) { return "true"; }
std::string isOne(const std::string& text) { return trimmed(text) == "1" ? "true" : "false"; }
std::string isOneOrTwo(const std::string& text) { return trimmed(text) == "2" ? "true" : isOne(text); }
std::string bothWays(const std::string&) { return "read_write"; }
std::string labelled(const std::string& text) { return text + ".pvrcbn"; }
bool isZero(const std::string& text) { return !text.empty() && text.find_first_not_of('0') == text.npos; }
bool hasAngleTrigger() { return !trimmed(variable("ANGLE_CAPTURE_TRIGGER")).empty(); }
std::string offAtZero(const std::string& text) { return isZero(trimmed(text)) && !hasAngleTrigger() ? "false" : ""; }

/** ANGLE counts frames as we do, includes the last, and lets a trigger overrule the range. */
std::string angleRange(const std::string&) {
  const std::string first = trimmed(variable("ANGLE_CAPTURE_FRAME_START"));
  const std::string last = trimmed(variable("ANGLE_CAPTURE_FRAME_END"));
  if (isZero(last) || hasAngleTrigger() || (first.empty() && last.empty())) return "";
  return (first.empty() ? "0" : first) + '-' + last;
}

struct Alias {
  const char* variable;
  const char* path;
  /** Returns nothing where the variable leaves the option alone. */
  std::string (*convert)(const std::string&);
};

constexpr Alias kAliases[] = {
    {"VKTRACE_PMB_ENABLE", "memoryTracking.enable", isOneOrTwo},
    {"VKTRACE_PAGEGUARD_ENABLE_READ_PMB", "pageGuard.sync", bothWays},
    {"VKTRACE_PAGEGUARD_ENABLE_READ_POST_PROCESS", "pageGuard.sync", bothWays},
    {"VKTRACE_TRIM_POST_PROCESS", "ranges.dropUnused", isOne},
    {"VKTRACE_TRIM_MAX_COMMAND_BATCH_SIZE", "ranges.batchSize", asGiven},
    {"VKTRACE_ENABLE_TRACE_LOCK", "debug.serialiseCalls", on},
    {"VKTRACE_LIB_IPADDR", "network.enable", on},
    {"VKTRACE_LIB_IPADDR", "network.host", asGiven},
    // The later one wins: ANGLE_CAPTURE_ENABLED=1 is ANGLE's default, and starts nothing.
    {"ANGLE_CAPTURE_ENABLED", "enable", asGiven},
    {"ANGLE_CAPTURE_FRAME_END", "enable", offAtZero},
    {"ANGLE_CAPTURE_COMPRESSION", "compressBundle", asGiven},
    {"ANGLE_CAPTURE_OUT_DIR", "directory", asGiven},
    {"ANGLE_CAPTURE_LABEL", "filename", labelled},
    {"ANGLE_CAPTURE_FRAME_START", "frames", angleRange},
    {"ANGLE_CAPTURE_FRAME_END", "frames", angleRange},
    {"ANGLE_CAPTURE_TRIGGER", "trigger.file", asGiven},
};

}  // namespace

std::vector<GivenValue> valuesFromAliases(std::vector<std::string>& warnings) {
  std::vector<GivenValue> values;
  for (const Alias& alias : kAliases) {
    const std::string given = variable(alias.variable);
    if (!given.empty()) values.push_back({alias.path, alias.convert(given), alias.variable});
  }
  const std::string trigger = trimmed(variable("ANGLE_CAPTURE_TRIGGER"));
  if (!trigger.empty() && trigger.find_first_not_of("0123456789") == trigger.npos) {
    warnings.push_back("ANGLE_CAPTURE_TRIGGER names a file here, not a count: write the count to the file " + trigger +
                       ", and then 0 to start the range");
  }
  if (isOne(variable("ANGLE_CAPTURE_SERIALIZE_STATE")) == "true") {
    warnings.push_back("ANGLE_CAPTURE_SERIALIZE_STATE has no effect: record with --grab, and replay with --check");
  }
  return values;
}

}  // namespace carbon
