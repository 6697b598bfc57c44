#include <fstream>
#include <sstream>
#include <thread>

#include "script.h"

namespace {

struct ScriptLine {
  size_t program;
  std::string name;
  std::vector<uint64_t> numbers;
};

void carryOut(Program& program, const ScriptLine& given) {
  Line line(program, given.numbers);
  if (kOperations.contains(given.name)) return kOperations.at(given.name)(line);
  const Command command(line);
  kCommands.at(given.name)(line, command);
}

}  // namespace

/**
 * Each line of the file that `SCRIPT` names is a program's number, an operation and its numbers. Programs take turns
 * between two contexts. `0 frame THREADS` runs the lines before it, and ends a frame with a `clFinish`.
 */
static const Case scripted("scripted", [](Stage& stage) {
  std::ifstream script(getenv("SCRIPT"));
  std::ofstream readBacks(getenv("READ_BACKS"));
  std::vector<Program> blanks;
  for (cl_context context : {stage.context, clCreateContext(nullptr, 1, &stage.device, nullptr, nullptr, Checked())}) {
    blanks.push_back({context, stage.device, nullptr, {}, {}, {}});
  }
  std::map<size_t, Program> programs;
  std::vector<ScriptLine> lines;
  for (std::string text; std::getline(script, text);) {
    std::istringstream words(text);
    ScriptLine line;
    words >> line.program >> line.name;
    for (uint64_t number; words >> number;) line.numbers.push_back(number);
    if (line.name != "frame") {
      Program& blank = blanks[line.program % 2];
      const char* source = kScriptKernels;
      if (!blank.kernels) {
        blank.kernels = clCreateProgramWithSource(blank.context, 1, &source, nullptr, Checked());
        ok(clBuildProgram(blank.kernels, 0, nullptr, "-cl-std=CL3.0 -cl-kernel-arg-info", nullptr, nullptr));
      }
      programs.try_emplace(line.program, blank);
      lines.push_back(std::move(line));
      continue;
    }
    std::vector<std::jthread> threads;
    for (size_t count = line.numbers.at(0), index = 0; index < count; index++) {
      threads.emplace_back([&, count, index] {
        for (const ScriptLine& each : lines) {
          if (each.program / 2 % count == index) carryOut(programs.at(each.program), each);
        }
      });
    }
    threads.clear();
    lines.clear();
    for (auto& [number, program] : programs) readBacks << number << std::exchange(program.readBacks, "") << '\n';
    ok(clFinish(stage.queue));
  }
});
