#include "stage.h"

#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>

const char* const kSource = R"(
kernel void stir(global uint* target, global const uint* source, uint salt) {
  size_t i = get_global_id(0);
  target[i] = target[i] * 31 + source[i] + salt;
}
kernel void blend(write_only image2d_t target, read_only image2d_t source, sampler_t sampler, uint salt) {
  int2 at = (int2)(get_global_id(0), get_global_id(1));
  write_imageui(target, at, read_imageui(source, sampler, at + (int2)(1, 0)) + salt);
}
typedef struct { global uint *target, *source; } Table;
kernel void chase(global const void* pointers) {
  size_t i = get_global_id(0);
  global const Table* table = pointers;
  table->target[i] = table->target[i] * 31 + table->source[i];
}
typedef struct { uint factor; uint term; } Line;
kernel void mixed(global uint* target, local uint* scratch, Line line, ulong number, global const uint* absent) {
  scratch[get_local_id(0)] = target[get_global_id(0)];
  barrier(CLK_LOCAL_MEM_FENCE);
  target[get_global_id(0)] = scratch[get_local_id(0) ^ 1] * line.factor + line.term + (uint)(number >> 4) + (absent != 0);
}
)";

void expect(bool holds, std::source_location where) {
  if (holds) return;
  fprintf(stderr, "%s:%u: the check failed\n", where.file_name(), where.line());
  exit(1);
}

void ok(cl_int result, std::source_location where) {
  if (result != CL_SUCCESS) fprintf(stderr, "OpenCL error %d\n", result);
  expect(result == CL_SUCCESS, where);
}

cl_int statusOf(cl_event event) {
  cl_int status;
  ok(clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof status, &status, nullptr));
  return status;
}

Words noise(uint32_t seed, size_t count) {
  Words words(count);
  for (uint32_t& word : words) word = seed = seed * 1664525 + 1013904223;
  return words;
}

void stir(Words& target, const Words& source, uint32_t salt) {
  for (size_t i = 0; i < kWords; i++) target[i] = target[i] * 31 + source[i] + salt;
}

Stage::Stage(unsigned frames, unsigned seed) : frames(frames), seed(seed) {
  ok(clGetPlatformIDs(1, &platform, nullptr));
  ok(clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, 1, &device, nullptr));
  context = clCreateContext(nullptr, 1, &device, nullptr, nullptr, Checked());
  queue = newQueue();
}

Stage::~Stage() {
  ok(clFinish(queue));
  if (program) ok(clReleaseProgram(program));
  ok(clReleaseCommandQueue(queue));
  ok(clReleaseContext(context));
}

cl_command_queue Stage::newQueue(cl_command_queue_properties properties) const {
  const cl_queue_properties list[] = {CL_QUEUE_PROPERTIES, properties, 0};
  return clCreateCommandQueueWithProperties(context, device, list, Checked());
}

cl_mem Stage::buffer(const Words& contents, cl_mem_flags flags) const {
  return clCreateBuffer(context, flags | CL_MEM_COPY_HOST_PTR, contents.size() * 4,
                        const_cast<uint32_t*>(contents.data()), Checked());
}

cl_kernel Stage::kernel(const char* name) {
  if (!program) {
    const char* source = kSource;
    program = clCreateProgramWithSource(context, 1, &source, nullptr, Checked());
    ok(clBuildProgram(program, 0, nullptr, nullptr, nullptr, nullptr));
  }
  return clCreateKernel(program, name, Checked());
}

void Stage::stir(cl_kernel kernel, cl_mem target, cl_mem source, uint32_t salt, cl_command_queue on,
                 std::vector<cl_event> after, cl_event* event) const {
  setArgument(kernel, 0, target);
  setArgument(kernel, 1, source);
  setArgument(kernel, 2, salt);
  ok(clEnqueueNDRangeKernel(on ? on : queue, kernel, 1, nullptr, &kWords, nullptr, cl_uint(after.size()),
                            after.empty() ? nullptr : after.data(), event));
}

Words Stage::read(cl_mem memory, size_t count) const {
  Words words(count);
  ok(clEnqueueReadBuffer(queue, memory, CL_TRUE, 0, count * 4, words.data(), 0, nullptr, nullptr));
  return words;
}

Words Stage::mapped(cl_mem memory) const {
  auto* start = static_cast<uint32_t*>(
      clEnqueueMapBuffer(queue, memory, CL_TRUE, CL_MAP_READ, 0, kBytes, 0, nullptr, nullptr, Checked()));
  const Words words(start, start + kWords);
  ok(clEnqueueUnmapMemObject(queue, memory, start, 0, nullptr, nullptr));
  return words;
}

void Stage::report(const Words& found, const Words& expected, std::source_location where) const {
  uint32_t sum = 0;
  for (uint32_t word : found) sum = sum * 33 + word;
  printf("%08x\n", sum);
  expect(found == expected, where);
}

static auto& cases() {
  static std::map<std::string, void (*)(Stage&)> all;
  return all;
}

Case::Case(const char* name, void (*run)(Stage&)) { cases()[name] = run; }

int main(int count, char** arguments) {
  const auto found = cases().find(count > 1 ? arguments[1] : "");
  if (found == cases().end()) {
    for (const auto& [name, run] : cases()) puts(name.c_str());
    fputs("usage: opencl-cases NAME [FRAMES [SEED]]\n", stderr);
    return count > 1 ? 2 : 0;
  }
  Stage stage(count > 2 ? atoi(arguments[2]) : 5, count > 3 ? atoi(arguments[3]) : 1);
  found->second(stage);
}
