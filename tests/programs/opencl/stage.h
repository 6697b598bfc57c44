// Each case ends a frame with one read, compares what it read with what the host worked out, and prints a checksum.
#pragma once

#define CL_TARGET_OPENCL_VERSION 300
#define CL_USE_DEPRECATED_OPENCL_1_1_APIS
#define CL_USE_DEPRECATED_OPENCL_1_2_APIS
#include <CL/cl.h>

#include <cstdint>
#include <source_location>
#include <vector>

using Words = std::vector<uint32_t>;

constexpr size_t kWords = 256;
constexpr size_t kBytes = kWords * sizeof(uint32_t);

void expect(bool holds, std::source_location where = std::source_location::current());
void ok(cl_int result, std::source_location where = std::source_location::current());

/** Stands for `errcode_ret`, and fails the program if the call did. */
struct Checked {
  explicit Checked(std::source_location where = std::source_location::current()) : where(where) {}
  ~Checked() { ok(error, where); }
  operator cl_int*() { return &error; }

  std::source_location where;
  cl_int error = CL_INVALID_VALUE;
};

cl_int statusOf(cl_event event);

/** Words that differ for each `seed`. */
Words noise(uint32_t seed, size_t count = kWords);
/** What the kernel `stir` leaves in `target`. */
void stir(Words& target, const Words& source, uint32_t salt);

extern const char* const kSource;

/** The first device, with a context and a queue. */
struct Stage {
  Stage(unsigned frames, unsigned seed);
  ~Stage();

  cl_command_queue newQueue(cl_command_queue_properties properties = 0) const;
  cl_mem buffer(const Words& contents, cl_mem_flags flags = 0) const;
  /** One of the kernels in `kSource`, which is built at first use. */
  cl_kernel kernel(const char* name);
  /** Enqueues `stir` or a kernel with the same parameters. */
  void stir(cl_kernel kernel, cl_mem target, cl_mem source, uint32_t salt, cl_command_queue on = nullptr,
            std::vector<cl_event> after = {}, cl_event* event = nullptr) const;
  Words read(cl_mem memory, size_t count = kWords) const;
  /** Reads through a map, which ends no frame. */
  Words mapped(cl_mem memory) const;
  /** Prints a checksum of `found`, and fails the program unless it is as expected. */
  void report(const Words& found, const Words& expected,
              std::source_location where = std::source_location::current()) const;

  const unsigned frames, seed;
  cl_platform_id platform;
  cl_device_id device;
  cl_context context;
  cl_command_queue queue;
  cl_program program = nullptr;
};

template <class Value>
void setArgument(cl_kernel kernel, cl_uint index, const Value& value) {
  ok(clSetKernelArg(kernel, index, sizeof value, &value));
}

/** Registers a program under its name. */
struct Case {
  Case(const char* name, void (*run)(Stage&));
};
