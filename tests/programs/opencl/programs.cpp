#include <cstring>
#include <string>
#include <utility>

#include "stage.h"

static void stirFrames(Stage& stage, const auto& kernelOf) {
  Words state = noise(1);
  const Words input = noise(2);
  const cl_mem target = stage.buffer(state), source = stage.buffer(input);
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    stage.stir(kernelOf(frame), target, source, frame);
    stir(state, input, frame);
    stage.report(stage.read(target), state);
  }
}

static const Case arguments("arguments", [](Stage& stage) {
  Words state = noise(1);
  const cl_mem target = stage.buffer(state);
  cl_kernel kernel = stage.kernel("mixed");
  const struct {
    uint32_t factor, term;
  } line{3, 5};
  // A number that equals a handle must stay a number. It differs from run to run, so nothing is printed.
  const auto number = reinterpret_cast<uint64_t>(target);
  setArgument(kernel, 0, target);
  ok(clSetKernelArg(kernel, 1, 16 * 4, nullptr));
  setArgument(kernel, 2, line);
  setArgument(kernel, 3, number);
  setArgument(kernel, 4, cl_mem(nullptr));
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    const size_t group = 16;
    ok(clEnqueueNDRangeKernel(stage.queue, kernel, 1, nullptr, &kWords, &group, 0, nullptr, nullptr));
    const Words before = state;
    for (size_t i = 0; i < kWords; i++) state[i] = before[i ^ 1] * 3 + 5 + uint32_t(number >> 4);
    expect(stage.read(target) == state);
  }
});

static const Case kernelsInProgram("kernels-in-program", [](Stage& stage) {
  ok(clReleaseKernel(stage.kernel("stir")));
  cl_kernel all[8], chosen = nullptr;
  cl_uint count;
  ok(clCreateKernelsInProgram(stage.program, 8, all, &count));
  ok(clReleaseProgram(std::exchange(stage.program, nullptr)));
  for (cl_uint index = 0; index < count; index++) {
    char name[16];
    ok(clGetKernelInfo(all[index], CL_KERNEL_FUNCTION_NAME, sizeof name, name, nullptr));
    if (strcmp(name, "stir"))
      ok(clReleaseKernel(all[index]));
    else
      chosen = all[index];
  }
  stirFrames(stage, [&](unsigned) {
    const cl_kernel clone = clCloneKernel(chosen, Checked());
    ok(clReleaseKernel(std::exchange(chosen, clone)));
    return clone;
  });
});

static const Case binaries("binaries", [](Stage& stage) {
  ok(clReleaseKernel(stage.kernel("stir")));
  size_t size;
  ok(clGetProgramInfo(stage.program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, nullptr));
  std::vector<unsigned char> binary(size);
  const unsigned char* start = binary.data();
  ok(clGetProgramInfo(stage.program, CL_PROGRAM_BINARIES, sizeof start, &start, nullptr));
  const cl_program loaded =
      clCreateProgramWithBinary(stage.context, 1, &stage.device, &size, &start, nullptr, Checked());
  ok(clBuildProgram(loaded, 1, &stage.device, "", nullptr, nullptr));
  const cl_kernel kernel = clCreateKernel(loaded, "stir", Checked());
  stirFrames(stage, [&](unsigned) { return kernel; });
});

static const Case compileAndLink("compile-and-link", [](Stage& stage) {
  const char *headerText = "#define FACTOR 31\n", *name = "factor.h";
  // The first piece has no terminator where it ends.
  const char* pieces[] = {"#include \"factor.h\"\nunread",
                          "kernel void stir(global uint* t, constant uint* s, uint salt) {"
                          "size_t i = get_global_id(0); t[i] = t[i] * FACTOR + s[i] + salt + NOTHING; }"};
  const size_t lengths[] = {20, 0};
  const cl_program header = clCreateProgramWithSource(stage.context, 1, &headerText, nullptr, Checked());
  const cl_program object = clCreateProgramWithSource(stage.context, 2, pieces, lengths, Checked());
  ok(clCompileProgram(object, 0, nullptr, "-DNOTHING=0", 1, &header, &name, nullptr, nullptr));
  char options[64];
  ok(clGetProgramBuildInfo(object, stage.device, CL_PROGRAM_BUILD_OPTIONS, sizeof options, options, nullptr));
  expect(std::string(options) == "-DNOTHING=0");
  const cl_program linked = clLinkProgram(stage.context, 0, nullptr, nullptr, 1, &object, nullptr, nullptr, Checked());
  ok(clReleaseProgram(header));
  ok(clReleaseProgram(object));
  const cl_kernel kernel = clCreateKernel(linked, "stir", Checked());
  stirFrames(stage, [&](unsigned) { return kernel; });
});

static const Case contextFromType("context-from-type", [](Stage& stage) {
  ok(clReleaseCommandQueue(stage.queue));
  ok(clReleaseContext(stage.context));
  const cl_context_properties properties[] = {CL_CONTEXT_PLATFORM,
                                              reinterpret_cast<cl_context_properties>(stage.platform), 0};
  stage.context = clCreateContextFromType(properties, CL_DEVICE_TYPE_ALL, nullptr, nullptr, Checked());
  stage.queue = clCreateCommandQueue(stage.context, stage.device, CL_QUEUE_PROFILING_ENABLE, Checked());
  const cl_kernel kernel = stage.kernel("stir");
  stirFrames(stage, [&](unsigned) { return kernel; });
});

static const Case subDevices("sub-devices", [](Stage& stage) {
  ok(clReleaseCommandQueue(stage.queue));
  ok(clReleaseContext(stage.context));
  const cl_device_partition_property counts[] = {CL_DEVICE_PARTITION_BY_COUNTS, 1,
                                                 CL_DEVICE_PARTITION_BY_COUNTS_LIST_END, 0};
  ok(clCreateSubDevices(stage.device, counts, 1, &stage.device, nullptr));
  stage.context = clCreateContext(nullptr, 1, &stage.device, nullptr, nullptr, Checked());
  stage.queue = stage.newQueue();
  const cl_kernel kernel = stage.kernel("stir");
  stirFrames(stage, [&](unsigned) { return kernel; });
});

/** Prints what a program would be told of the features that cannot be replayed. */
static const Case features("features", [](Stage& stage) {
  char extensions[8192];
  cl_bitfield sharing, execution;
  ok(clGetDeviceInfo(stage.device, CL_DEVICE_EXTENSIONS, sizeof extensions, extensions, nullptr));
  ok(clGetDeviceInfo(stage.device, CL_DEVICE_SVM_CAPABILITIES, sizeof sharing, &sharing, nullptr));
  ok(clGetDeviceInfo(stage.device, CL_DEVICE_EXECUTION_CAPABILITIES, sizeof execution, &execution, nullptr));
  if (strstr(extensions, "cl_khr_command_buffer")) puts("command buffers");
  if (clGetExtensionFunctionAddressForPlatform(stage.platform, "clCreateCommandBufferKHR"))
    puts("command buffer functions");
  if (strstr(extensions, "cl_khr_byte_addressable_store")) puts("byte stores");
  if (sharing) puts("shared memory");
  if (clSVMAlloc(stage.context, CL_MEM_READ_WRITE, 64, 0) || clSVMAlloc(stage.context, CL_MEM_READ_WRITE, 64, 0))
    puts("shared allocation");
  if (execution & CL_EXEC_NATIVE_KERNEL) puts("native kernels");
});
