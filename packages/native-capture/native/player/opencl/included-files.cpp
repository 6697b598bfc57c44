#include "player/opencl/included-files.h"

#include <filesystem>
#include <fstream>

#include "opencl/overrides.h"

namespace carbon::opencl {
namespace {

/** Makes each such directive in the text name `path`. Its lines stay as many, for the compiler's messages. */
void redirect(std::string& text, std::string_view directive, const std::string& path) {
  if (directive.empty()) return;
  std::string replacement = directive.starts_with("__has_include") ? "__has_include(" : "#include ";
  for (const char c : directive) replacement += c == '\n' ? "\\\n" : "";
  replacement += '"' + path + '"';
  const auto isInWord = [](char c) { return isalnum(static_cast<unsigned char>(c)) || c == '_'; };
  for (size_t at = text.find(directive); at != std::string::npos; at = text.find(directive, at)) {
    // A macro's name may be the start of another's.
    const bool isWhole = !isInWord(directive.back()) || !isInWord(text[at + directive.size()]);
    if (isWhole) text.replace(at, directive.size(), replacement);
    at += isWhole ? replacement.size() : directive.size();
  }
}

}  // namespace

IncludeFolder::IncludeFolder() {
  std::error_code error;
  const auto parent = std::filesystem::temp_directory_path(error);
  path_ = std::filesystem::absolute(error ? "/tmp" : parent) / "carbon-includes-XXXXXX";
  if (!mkdtemp(path_.data())) throw FatalError("cannot make " + path_ + " for the included files: " + strerror(errno));
}

IncludeFolder::~IncludeFolder() {
  std::error_code error;
  std::filesystem::remove_all(path_, error);
}

void IncludeFolder::write(size_t number, const std::string& text) const {
  std::ofstream file(pathOf(number), std::ios::binary);
  if (!(file << text).flush()) throw FatalError("cannot write " + pathOf(number) + ": " + strerror(errno));
}

/** The program is made again, from a source whose directives name the stored files. */
void instead::carbonIncludeFiles(Player& player, Decoding& d, cl_program program, cl_uint fileCount, const char**,
                                 const char** texts, cl_uint count, const char** directives, const cl_uint* includers,
                                 const cl_uint* included) {
  if (!texts || !directives || !includers || !included) throw CallError("the list of files is incomplete");
  const Driver& cl = player.cl();
  std::vector<std::string> files{
      player.recordedSources.try_emplace(d.lastId, askText(cl.clGetProgramInfo, program, CL_PROGRAM_SOURCE))
          .first->second};
  for (const char* text : std::span(texts, fileCount)) files.emplace_back(text ? text : "");
  auto folder = std::make_unique<IncludeFolder>();
  for (cl_uint at = 0; at < count; at++) {
    if (!directives[at] || includers[at] > fileCount || included[at] > fileCount)
      throw CallError("a directive names no file");
    redirect(files[includers[at]], directives[at], folder->pathOf(included[at]));
  }
  for (size_t number = 1; number < files.size(); number++) folder->write(number, files[number]);
  cl_int error;
  const char* source = files[0].c_str();
  const cl_program changed = cl.clCreateProgramWithSource(
      ask<cl_context>(cl.clGetProgramInfo, program, CL_PROGRAM_CONTEXT), 1, &source, nullptr, &error);
  require(error, "making the program");
  player.replace(d.lastId, changed, cl.clRetainProgram, cl.clReleaseProgram);
  player.includes[changed] = std::move(folder);
}

}  // namespace carbon::opencl
