#include "recorder/settings.h"

#include <unistd.h>

#include <atomic>
#include <cstring>
#include <map>
#include <set>

#include "core/json-text.h"
#include "recorder/keep-errno.h"
#include "recorder/log.h"
#include "recorder/options/aliases.h"
#include "recorder/options/configuration-file.h"
#include "recorder/options/given-options.h"
#include "recorder/options/option-names.h"
#include "recorder/options/parse-value.h"
#include "recorder/options/settings-json.h"
#include "recorder/options/words.h"

namespace carbon {
namespace {

struct Loaded {
  Settings values;
  std::string json;
  std::vector<std::string> warnings;
  /** The text that each option was parsed from, by path. */
  std::map<std::string, std::string> texts;
  /** The paths of those that the user set. */
  std::set<std::string, std::less<>> chosen;

  Loaded() {
    const KeepErrno keep;
    // From the weakest source to the strongest.
    std::vector<GivenValue> given;
    for (const OptionFacts& option : kOptions) given.push_back({option.path, option.byDefault, "the default"});
    for (const auto& more : {valuesFromConfiguration(warnings), valuesFromAliases(warnings), valuesFromVariables()}) {
      given.insert(given.end(), more.begin(), more.end());
      for (const GivenValue& each : more) {
        if (!trimmed(each.text).empty()) chosen.emplace(each.path);
      }
    }
    forEachOption(values, [&](const OptionFacts& facts, auto& value) { apply(given, facts, value); });
    forEachOption(values, [&](const OptionFacts& facts, auto& value) { recommend(facts, value); });
    dropWindowsLibrary("hostLibrary.egl", values.hostLibraryEgl);
    dropWindowsLibrary("hostLibrary.glesv2", values.hostLibraryGlesv2);
    if (!values.nativeBufferDrmDevice.empty()) {
      warnings.push_back("nativeBuffer.drmDevice is not needed: native buffers are read through the API");
    }
    json = settingsToJson(values, texts);
  }

  std::vector<GivenValue> valuesFromVariables() {
    std::vector<GivenValue> found;
    for (char** entry = environ; entry && *entry; entry++) {
      const char* equals = strchr(*entry, '=');
      if (!equals || strncasecmp(*entry, "PVRCARBON_", 10) != 0) continue;
      const std::string name(*entry, size_t(equals - *entry));
      if (const OptionFacts* option = optionOfVariable(name)) {
        // `carbon record` passes its flags in the exact spelling, which must win over any other.
        found.insert(name == option->variable ? found.end() : found.begin(), {option->path, equals + 1, name});
      } else if (name != "PVRCARBON_config") {
        warnings.push_back(name + " is an unknown variable; the nearest is " +
                           nearestName(name, &OptionFacts::variable));
      }
    }
    return found;
  }

  template <class Value>
  void apply(const std::vector<GivenValue>& given, const OptionFacts& facts, Value& value) {
    for (const auto& [path, text, source] : given) {
      if (path != facts.path || trimmed(text).empty()) continue;
      const std::string expected = parseValue(text, facts, value);
      if (expected.empty())
        texts[path] = text;
      else
        warnings.push_back(source + " is " + jsonText(text) + ", which is ignored: expected " + expected);
    }
  }

  template <class Value>
  void recommend(const OptionFacts& facts, Value& value) {
    if constexpr (std::is_same_v<Value, std::optional<uint64_t>>) {
      if (facts.recommended && values.alignRecommended && !value) value = facts.recommended;
    }
  }

  void dropWindowsLibrary(const std::string& path, std::string& library) {
    if (!lowered(library).ends_with(".dll")) return;
    warnings.push_back(path + " names the Windows library " + library + ", so the system's own is used");
    library.clear();
  }
};

// Never destroyed: the program may call the API from its own exit handlers.
const Loaded& loaded() {
  static const Loaded* const once = new Loaded;
  // The log follows the settings, so their warnings can be written only now.
  static constinit std::atomic<bool> reported = false;
  if (!reported.load(std::memory_order_relaxed) && !reported.exchange(true)) {
    for (const std::string& warning : once->warnings) logWarning(warning);
  }
  return *once;
}

}  // namespace

const Settings& settings() { return loaded().values; }
const std::string& settingsJson() { return loaded().json; }
bool isOptionGiven(std::string_view path) { return loaded().chosen.contains(path); }

}  // namespace carbon
