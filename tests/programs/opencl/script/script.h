// Carries out a script that tests/generated/opencl has written. All that keeps a program valid is on that side.
#pragma once

#include <map>
#include <string>
#include <utility>

#include "../stage.h"

/** What one generated program owns. */
struct Program {
  cl_context context;
  cl_device_id device;
  cl_program kernels;
  /** Handles and addresses, by the script's numbers. */
  std::map<uint64_t, void*> objects;
  /** The pitches of each mapped image. */
  std::map<uint64_t, std::pair<size_t, size_t>> pitches;
  std::string readBacks;
};

/** The numbers of one line, taken in order. A command's line starts with its queue, its event and its wait list. */
class Line {
 public:
  Line(Program& program, const std::vector<uint64_t>& numbers) : program(program), numbers_(numbers) {}

  uint64_t number() { return numbers_.at(next_++); }
  template <class Handle>
  Handle object() {
    const uint64_t id = number();
    return static_cast<Handle>(id ? program.objects.at(id) : nullptr);
  }
  cl_mem memory() { return object<cl_mem>(); }
  /** An object and an offset. */
  uint8_t* address() {
    uint8_t* start = object<uint8_t*>();
    return start + number();
  }
  /** Three numbers. */
  const size_t* triple() { return &numbers_.at((next_ += 3) - 3); }
  /** Where the object goes that the line makes. */
  void*& made() { return program.objects[number()]; }

  Program& program;

 private:
  const std::vector<uint64_t>& numbers_;
  size_t next_ = 0;
};

/** The first and the last parameters of every `clEnqueue…`. */
struct Command {
  explicit Command(Line& line) : queue(line.object<cl_command_queue>()) {
    const uint64_t id = line.number();
    event = id ? reinterpret_cast<cl_event*>(&line.program.objects[id]) : nullptr;
    for (uint64_t left = line.number(); left; left--) waits_.push_back(line.object<cl_event>());
  }

  template <class Function, class... Arguments>
  void run(Function function, Arguments... arguments) const {
    ok(function(queue, arguments..., count(), list(), event));
  }
  cl_uint count() const { return cl_uint(waits_.size()); }
  const cl_event* list() const { return waits_.empty() ? nullptr : waits_.data(); }

  const cl_command_queue queue;
  cl_event* event;

 private:
  std::vector<cl_event> waits_;
};

using Operations = std::map<std::string, void (*)(Line&)>;
using Commands = std::map<std::string, void (*)(Line&, const Command&)>;

extern const Operations kOperations;
extern const Commands kCommands;
extern const char* const kScriptKernels;
