#include "recorder/opencl/included-files.h"

#include <filesystem>

#include "core/opencl/queries.h"
#include "core/read-file.h"
#include "opencl/hooks.h"
#include "recorder/inexact.h"
#include "recorder/keep-errno.h"
#include "recorder/opencl/include-scanner.h"

namespace carbon::opencl {
namespace {

namespace fs = std::filesystem;

constexpr size_t kLargestFile = 64 << 20;

/** Splits at spaces that are not in quotes. The quotes stay. */
std::vector<std::string> wordsOf(std::string_view options) {
  std::vector<std::string> words(1);
  bool quoted = false;
  for (const char c : options) {
    quoted ^= c == '"';
    isspace(static_cast<unsigned char>(c)) && !quoted ? void(words.emplace_back()) : void(words.back() += c);
  }
  std::erase(words, "");
  return words;
}

/** Follows the includes of one build. File 0 is the program's source, and the others are numbered as they are found. */
class Includes {
 public:
  Includes(cl_program program, const char* options, std::span<const cl_program> headers, const char** names)
      : program_(program) {
    readOptions(wordsOf(options ? options : ""));
    for (size_t at = 0; at < headers.size(); at++)
      headers_.try_emplace(fs::path(names[at]).lexically_normal(), headers[at]);
    add({"", sourceOf(program), false});
  }

  void record() {
    // A macro may be defined in a file that is found later, so these wait until no plain directive is left.
    for (size_t known = 0; known != files_.size();) {
      known = files_.size();
      for (const bool computed : {false, true}) {
        for (size_t at = 0; at < links_.size(); at++) {
          if (!links_[at].included && isComputed(links_[at]) == computed) resolve(at);
        }
      }
    }
    std::vector<const char*> paths, texts, directives;
    std::vector<cl_uint> includers, included;
    for (const Link& link : links_) {
      if (isComputed(link) && candidatesFor(link).size() > 1) {
        noteInexact(nameOf(Kind::cl_program, program_),
                    "`#include " + link.directive.operand +
                        "` may name one of several files, so a replay looks for it on the disk");
        continue;
      }
      if (isComputed(link) && scanner_.namesOf(link.directive.operand).empty()) {
        warnOnce("`#include " + link.directive.operand +
                 "` names no file that the recorder can find. If a build uses one, a replay needs it on the disk");
      }
      if (!link.included) continue;
      directives.push_back(link.directive.text.c_str());
      includers.push_back(link.includer);
      included.push_back(link.included);
    }
    if (std::ranges::none_of(files_, &File::onDisk)) return;
    for (const File& file : std::span(files_).subspan(1))
      paths.push_back(file.path.c_str()), texts.push_back(file.text.c_str());
    record::carbonIncludeFiles(program_, cl_uint(paths.size()), paths.data(), texts.data(), cl_uint(directives.size()),
                               directives.data(), includers.data(), included.data());
  }

 private:
  struct File {
    fs::path path;
    std::string text;
    /** Or else it is a header that `clCompileProgram` was given. */
    bool onDisk;
  };

  struct Link {
    cl_uint includer;
    IncludeDirective directive;
    cl_uint included = 0;
  };

  using Place = std::pair<fs::path, bool>;

  static std::string sourceOf(cl_program program) {
    return askText(driver().clGetProgramInfo, program, CL_PROGRAM_SOURCE);
  }
  static bool isComputed(const Link& link) { return link.directive.operand.find_first_of("\"<") != 0; }

  void readOptions(const std::vector<std::string>& words) {
    for (size_t at = 0; at < words.size(); at++) {
      const std::string flag = words[at].substr(0, 2);
      if (flag != "-I" && flag != "-D") continue;
      std::string value = words[at] == flag && at + 1 < words.size() ? words[++at] : words[at].substr(2);
      if (flag == "-I") {
        std::erase(value, '"');
        folders_.push_back(value);
      } else if (const size_t equals = value.find('='); equals != std::string::npos) {
        // Some drivers want the quotes of a string escaped.
        std::erase(value, '\\');
        scanner_.define(value.replace(value.find('='), 1, " "));
      }
    }
  }

  cl_uint add(File file) {
    const auto number = cl_uint(files_.size());
    for (IncludeDirective& directive : scanner_.scan(file.text)) links_.push_back({number, std::move(directive)});
    files_.push_back(std::move(file));
    return number;
  }

  /** Where the compiler finds a header name, as Clang does under PoCL. */
  std::optional<Place> find(const Link& link, const std::string& headerName) const {
    const fs::path name = headerName.substr(1, headerName.size() - 2);
    const File& includer = files_[link.includer];
    const bool isNext = link.directive.text.find("include_next") != std::string::npos;
    std::vector<Place> places;
    if (link.includer && headerName[0] == '"') places.emplace_back(includer.path.parent_path() / name, includer.onDisk);
    places.emplace_back(name, false);
    for (const fs::path& folder : folders_) places.emplace_back(folder / name, true);
    std::error_code error;
    if (isNext) {
      const auto isOwn = [&](const Place& place) { return fs::equivalent(place.first, includer.path, error); };
      const auto own = std::find_if(places.rbegin(), places.rend(), isOwn);
      places.erase(places.begin(), own.base());
    }
    for (const auto& [path, onDisk] : places) {
      if (onDisk && fs::is_regular_file(path, error)) return Place{path, true};
      if (!onDisk && headers_.contains(path.lexically_normal())) return Place{path.lexically_normal(), false};
    }
    return {};
  }

  std::set<Place> candidatesFor(const Link& link) const {
    std::set<Place> places;
    for (const std::string& name : scanner_.namesOf(link.directive.operand)) {
      if (const auto place = find(link, name)) places.insert(*place);
    }
    return places;
  }

  void resolve(size_t link) {
    const std::set<Place> places = candidatesFor(links_[link]);
    if (places.size() != 1) return;
    const auto& [path, onDisk] = *places.begin();
    // One file may go by several paths, and `#pragma once` must still know it.
    std::error_code error;
    const Place key{onDisk ? fs::canonical(path, error) : path, onDisk};
    if (!numbers_.contains(key)) {
      const auto text = onDisk ? readFile(path, kLargestFile) : sourceOf(headers_.at(path));
      if (!text) return;
      numbers_[key] = add({path, *text, onDisk});
    }
    links_[link].included = numbers_[key];
  }

  const cl_program program_;
  IncludeScanner scanner_;
  std::vector<fs::path> folders_{"."};
  std::map<fs::path, cl_program> headers_;
  std::vector<File> files_;
  std::map<Place, cl_uint> numbers_;
  std::vector<Link> links_;
};

}  // namespace

void recordIncludedFiles(cl_program program, const char* options, std::span<const cl_program> headers,
                         const char** names) {
  const KeepErrno keep;
  Includes(program, options, headers, names).record();
}

}  // namespace carbon::opencl
