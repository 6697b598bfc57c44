#pragma once

#include <string>

namespace carbon::opencl {

/** A temporary folder for the files that one build includes. They are named by number, and never by the trace. */
class IncludeFolder {
 public:
  IncludeFolder();
  IncludeFolder(const IncludeFolder&) = delete;
  ~IncludeFolder();

  std::string pathOf(size_t number) const { return path_ + '/' + std::to_string(number) + ".h"; }
  void write(size_t number, const std::string& text) const;

 private:
  std::string path_;
};

}  // namespace carbon::opencl
