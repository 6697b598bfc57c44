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
  if (execution & CL_EXEC_NATIVE_KERNEL) puts("native kernels");
  for (int time = 0; time < 2; time++) {
    clEnqueueNativeKernel(stage.queue, [](void*) {}, nullptr, 0, 0, nullptr, nullptr, 0, nullptr, nullptr);
  }
});

/** Prints the answers that options change, and some that the recorder must not. */
static const Case answers("answers", [](Stage& stage) {
  cl_uint bits;
  ok(clGetDeviceInfo(stage.device, CL_DEVICE_MEM_BASE_ADDR_ALIGN, sizeof bits, &bits, nullptr));
  printf("alignment %u\n", bits / 8);
  char text[8192];
  ok(clGetDeviceInfo(stage.device, CL_DEVICE_EXTENSIONS, sizeof text, text, nullptr));
  if (strstr(text, "cl_khr_fp64")) puts("fp64 is listed");
  size_t size;
  ok(clGetDeviceInfo(stage.device, CL_DEVICE_EXTENSIONS_WITH_VERSION, sizeof text, text, &size));
  if (memmem(text, size, "cl_khr_fp64", 11)) puts("fp64 has a version");
  for (const char* name : {"clIcdGetPlatformIDsKHR", "clCreateBuffer", "clCreateProgramWithILKHR", "clNothingKHR"}) {
    printf("%s %d %d\n", name, !!clGetExtensionFunctionAddress(name),
           !!clGetExtensionFunctionAddressForPlatform(stage.platform, name));
  }
  const char* source = kSource;
  stage.program = clCreateProgramWithSource(stage.context, 1, &source, nullptr, Checked());
  ok(clBuildProgram(stage.program, 0, nullptr, "", nullptr, nullptr));
  printf("argument %d\n", clGetKernelArgInfo(stage.kernel("stir"), 0, CL_KERNEL_ARG_NAME, sizeof text, text, nullptr));
  if (stage.frames) return;
  ok(clGetProgramInfo(stage.program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, nullptr));
  printf("binary of %zu bytes\n", size);
  std::vector<unsigned char> binary(size + 1);
  const unsigned char* start = binary.data();
  ok(clGetProgramInfo(stage.program, CL_PROGRAM_BINARIES, sizeof start, &start, nullptr));
  cl_int error;
  clCreateProgramWithBinary(stage.context, 1, &stage.device, &size, &start, nullptr, &error);
  printf("loading gives %d\n", error);
});

static cl_kernel builtFrom(Stage& stage, const char* source, const char* options = nullptr) {
  stage.program = clCreateProgramWithSource(stage.context, 1, &source, nullptr, Checked());
  ok(clBuildProgram(stage.program, 0, nullptr, options, nullptr, nullptr));
  return stage.kernel("stir");
}

/** `SOURCE` must give a kernel `stir`. It is built with `OPTIONS`, or compiled with the header `HEADER` and linked. */
static const Case givenSource("given-source", [](Stage& stage) {
  const char *source = getenv("SOURCE"), *headerText = getenv("HEADER"), *name = "given/header.h";
  if (headerText) {
    const cl_program header = clCreateProgramWithSource(stage.context, 1, &headerText, nullptr, Checked());
    const cl_program object = clCreateProgramWithSource(stage.context, 1, &source, nullptr, Checked());
    ok(clCompileProgram(object, 0, nullptr, getenv("OPTIONS"), 1, &header, &name, nullptr, nullptr));
    stage.program = clLinkProgram(stage.context, 0, nullptr, nullptr, 1, &object, nullptr, nullptr, Checked());
  }
  const cl_kernel kernel = headerText ? stage.kernel("stir") : builtFrom(stage, source, getenv("OPTIONS"));
  stirFrames(stage, [&](unsigned) { return kernel; });
});

/** The state is written through a pointer that is declared const. */
static const Case castAwayConst("cast-away-const", [](Stage& stage) {
  const cl_kernel kernel = builtFrom(stage, R"(
    kernel void stir(global const uint* target, global const uint* source, uint salt) {
      size_t i = get_global_id(0);
      ((global uint*)target)[i] = target[i] * 31 + source[i] + salt;
    })");
  stirFrames(stage, [&](unsigned) { return kernel; });
});

/** Each handle is declared through a typedef. PoCL 3.1 takes such arguments, and crashes if the kernel is run. */
static const Case typedefs("typedefs", [](Stage& stage) {
  const cl_kernel kernel = builtFrom(stage, R"(
    typedef sampler_t Sampler;
    typedef read_only image2d_t Picture;
    typedef global uint* Words;
    typedef ulong Number;
    kernel void stir(Words target, Picture source, Sampler sampler, Number number) {})");
  const cl_image_format format{CL_R, CL_UNSIGNED_INT32};
  const cl_mem target = stage.buffer(noise(1));
  setArgument(kernel, 0, target);
  setArgument(kernel, 1, clCreateImage2D(stage.context, 0, &format, 16, 16, 0, nullptr, Checked()));
  setArgument(kernel, 2, clCreateSampler(stage.context, CL_FALSE, CL_ADDRESS_CLAMP, CL_FILTER_NEAREST, Checked()));
  setArgument(kernel, 3, target);
});
