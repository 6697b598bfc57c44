#include "recorder/call-printer.h"

#include <charconv>
#include <cstring>
#include <mutex>
#include <nlohmann/json.hpp>

#include "core/json-text.h"
#include "core/wire.h"
#include "recorder/log.h"

namespace carbon {
namespace {

using Json = nlohmann::json;

constexpr size_t kShownElements = 16;
constexpr size_t kShownCharacters = 200;

struct Known {
  std::mutex mutex;
  std::map<std::string, Json> types;
  std::map<uint64_t, Json> commands;
  std::map<uint64_t, const Json*> links;
};

Known& known() {
  static Known* const once = new Known;
  return *once;
}

/** Reads values as docs/format.md lays them out. The bytes are the recorder's own, so they are sound. */
class Printer {
 public:
  explicit Printer(const uint8_t* at) : at_(at) {}

  std::string call() {
    const Json& command = known().commands.at(varint() - wire::kFirstCall);
    const Json& params = command["params"];
    std::vector<std::string> shown(params.size());
    for (const bool out : {false, true}) {
      for (size_t at = 0; at < params.size(); at++) {
        if (params[at].contains("out") == out) shown[at] = field(params[at]);
      }
    }
    const std::string text = std::string(command["name"]) + '(' + joined(shown) + ')';
    return command.contains("result") ? text + " = " + value(command["result"]) : text;
  }

 private:
  static std::string joined(const std::vector<std::string>& parts) {
    std::string text;
    for (const std::string& part : parts) text += (text.empty() ? "" : ", ") + part;
    return text;
  }

  uint64_t varint() {
    uint64_t number = 0;
    for (int shift = 0;; shift += 7) {
      number |= uint64_t(*at_ & 0x7f) << shift;
      if (*at_++ < 0x80) return number;
    }
  }

  template <class Float>
  std::string floating() {
    Float number;
    memcpy(&number, std::exchange(at_, at_ + sizeof number), sizeof number);
    char text[32];
    return {text, std::to_chars(text, std::end(text), number).ptr};
  }

  std::string sized(const std::string& type) {
    const uint64_t first = varint(), shift = type == "data" ? 2 : 1;
    if (first < shift) return first ? "<bulk data>" : "null";
    const std::string_view bytes(reinterpret_cast<const char*>(at_), first - shift);
    at_ += bytes.size();
    if (type != "string") return '<' + std::to_string(bytes.size()) + " bytes>";
    return jsonText(bytes.substr(0, kShownCharacters)) + (bytes.size() > kShownCharacters ? "..." : "");
  }

  std::string field(const Json& described) { return std::string(described["name"]) + ": " + value(described["type"]); }

  std::string fields(const Json& structure, bool isLink) {
    std::vector<std::string> shown;
    for (const Json& each : structure["fields"]) {
      if (!isLink || each["type"] != "chain") shown.push_back(field(each));
    }
    return '{' + joined(shown) + '}';
  }

  std::string array(const Json& type) {
    const uint64_t count = type.contains("length") ? uint64_t(type["length"]) + 1 : varint();
    std::vector<std::string> shown;
    for (uint64_t at = 1; at < count; at++) {
      const std::string element = value(type["array"]);
      if (at <= kShownElements + 1) shown.push_back(at > kShownElements ? "..." : element);
    }
    return count ? '[' + joined(shown) + ']' : "null";
  }

  std::string named(const Json& type) {
    const Json& kind = type["kind"];
    if (kind == "struct") return fields(type, false);
    if (kind == "union" || kind == "handle") {
      const uint64_t number = varint();
      if (!number) return "null";
      return kind == "union" ? '{' + field(type["fields"][number - 1]) + '}'
                             : std::string(type["name"]) + '#' + std::to_string(number);
    }
    const std::string number = value(type["base"]);
    const Json wanted = Json::parse(number);
    for (const auto& [name, each] : type["values"].items()) {
      if (each == wanted) return name;
    }
    return number;
  }

  std::string value(const Json& type) {
    if (type.contains("constant")) return type["constant"];
    if (type.contains("optional")) return *at_++ ? value(type["optional"]) : "null";
    if (type.contains("array")) return array(type);
    const std::string name = type;
    if (const auto found = known().types.find(name); found != known().types.end()) return named(found->second);
    if (name == "string" || name == "bytes" || name == "data") return sized(name);
    if (name[0] == 'f') return name == "f32" ? floating<float>() : floating<double>();
    uint64_t number = varint();
    if (name != "chain")
      return name[0] == 'u' ? std::to_string(number) : std::to_string(int64_t(number >> 1 ^ -(number & 1)));
    std::vector<std::string> links;
    for (; number; number = varint()) links.push_back(fields(*known().links.at(number - 1), true));
    return '[' + joined(links) + ']';
  }

  const uint8_t* at_;
};

}  // namespace

void teachCallPrinter(const char* signatureJson) {
  const Json signature = Json::parse(signatureJson);
  const std::lock_guard lock(known().mutex);
  const Json& kept = signature["kind"] == "command" ? known().commands[signature["id"]] = signature
                                                    : known().types[signature["name"]] = signature;
  if (kept.contains("tag")) known().links[kept["tag"]] = &kept;
}

void printCall(uint64_t number, uint32_t thread, std::span<const uint8_t> call) {
  const std::lock_guard lock(known().mutex);
  try {
    logLine("call", std::to_string(number) + " t" + std::to_string(thread) + ' ' + Printer(call.data()).call());
  } catch (const std::exception& error) {
    logWarning("call " + std::to_string(number) + " cannot be printed: " + error.what());
  }
}

}  // namespace carbon
