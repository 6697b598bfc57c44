// Builds are made without their callback, which runs once the call is in the trace: it may use the program at once.
#include <optional>

#include "core/opencl/queries.h"
#include "opencl/hooks.h"
#include "recorder/opencl/answer.h"
#include "recorder/opencl/encoding-rules.h"
#include "recorder/opencl/included-files.h"
#include "recorder/options/given-options.h"
#include "recorder/settings.h"

namespace carbon::opencl {
namespace {

/** Lets the recorder ask which arguments are handles, and which of those a kernel only reads. */
constexpr std::string_view kAddedOption = " -cl-kernel-arg-info ";

bool isOnPocl(cl_program program) {
  const auto devices = askList<cl_device_id>(driver().clGetProgramInfo, program, CL_PROGRAM_DEVICES);
  return !devices.empty() && isPocl(driver(), devices[0]);
}

/** Calls `build` with the options that the driver is to get. PoCL describes the arguments anyway if it gets none. */
cl_int withAddedOption(cl_program program, const char* options, const auto& build) {
  if (!options && isOnPocl(program)) return build(nullptr);
  return build((std::string(options ? options : "") + kAddedOption.data()).c_str());
}

/** The program's own options, if the recorder has added to them. */
std::optional<std::string> givenOptions(cl_program program, cl_device_id device) {
  const std::string options = askText(driver().clGetProgramBuildInfo, program, device, CL_PROGRAM_BUILD_OPTIONS);
  // A driver may tidy the spaces.
  const size_t added = options.rfind(kAddedOption.substr(1, kAddedOption.size() - 2));
  return added == std::string::npos ? std::nullopt : std::optional(options.substr(0, added ? added - 1 : 0));
}

/** OpenCL cannot say that it takes no binaries, and many programs have nothing else. So the default hides none. */
bool hidesBinaries() { return settings().disableBinaryShaders && isOptionGiven("disable.binaryShaders"); }

void notifyProgram(cl_program program, Callback<cl_program, void*> notify, void* data, cl_int result) {
  const bool wasTried = result == CL_SUCCESS || result == CL_BUILD_PROGRAM_FAILURE ||
                        result == CL_COMPILE_PROGRAM_FAILURE || result == CL_LINK_PROGRAM_FAILURE;
  if (!notify || !wasTried) return;
  const ProgramCallback callback;
  notify(program, data);
}

size_t globalVariableSize(cl_program program) {
  size_t size = 0;
  for (cl_device_id device : askList<cl_device_id>(driver().clGetProgramInfo, program, CL_PROGRAM_DEVICES)) {
    // Where devices cannot have such variables, the query fails or is not implemented.
    if (!ask<size_t>(driver().clGetDeviceInfo, device, CL_DEVICE_MAX_GLOBAL_VARIABLE_SIZE)) continue;
    size += ask<size_t>(driver().clGetProgramBuildInfo, program, device, CL_PROGRAM_BUILD_GLOBAL_VARIABLE_TOTAL_SIZE);
  }
  return size;
}

std::string_view sourceAt(const char** strings, const size_t* lengths, size_t index) {
  return lengths && lengths[index] ? std::string_view(strings[index], lengths[index]) : strings[index];
}

/** Data with no callback is the program's error, which the driver must still see. */
void* strayData(Callback<cl_program, void*> notify, void* data) { return notify ? nullptr : data; }

}  // namespace

cl_int instead::clBuildProgram(Record& e, cl_program program, cl_uint count, const cl_device_id* devices,
                               const char* options, Callback<cl_program, void*> notify, void* data) {
  const cl_int result = withAddedOption(program, options, [&](const char* used) {
    return driver().clBuildProgram(program, count, devices, used, nullptr, strayData(notify, data));
  });
  if (result != CL_SUCCESS) return result;
  e.global_variable_size = globalVariableSize(program);
  recordIncludedFiles(program, options);
  return result;
}

cl_int instead::clCompileProgram(Record&, cl_program program, cl_uint count, const cl_device_id* devices,
                                 const char* options, cl_uint headerCount, const cl_program* headers,
                                 const char** names, Callback<cl_program, void*> notify, void* data) {
  const cl_int result = withAddedOption(program, options, [&](const char* used) {
    return driver().clCompileProgram(program, count, devices, used, headerCount, headers, names, nullptr,
                                     strayData(notify, data));
  });
  if (result == CL_SUCCESS) recordIncludedFiles(program, options, {headers, headerCount}, names);
  return result;
}

cl_program instead::clLinkProgram(Record& e, cl_context context, cl_uint count, const cl_device_id* devices,
                                  const char* options, cl_uint inputCount, const cl_program* inputs,
                                  Callback<cl_program, void*> notify, void* data, cl_int* error) {
  const cl_program program = driver().clLinkProgram(context, count, devices, options, inputCount, inputs, nullptr,
                                                    strayData(notify, data), error);
  if (*error == CL_SUCCESS) e.global_variable_size = globalVariableSize(program);
  return program;
}

void after::clBuildProgram(cl_program program, cl_uint, const cl_device_id*, const char*,
                           Callback<cl_program, void*> notify, void* data, cl_int result) {
  notifyProgram(program, notify, data, result);
}

void after::clCompileProgram(cl_program program, cl_uint, const cl_device_id*, const char*, cl_uint, const cl_program*,
                             const char**, Callback<cl_program, void*> notify, void* data, cl_int result) {
  notifyProgram(program, notify, data, result);
}

void after::clLinkProgram(cl_context, cl_uint, const cl_device_id*, const char*, cl_uint, const cl_program*,
                          Callback<cl_program, void*> notify, void* data, cl_int* error, cl_program result) {
  notifyProgram(result, notify, data, *error);
}

cl_int instead::clGetProgramBuildInfo(Record&, cl_program program, cl_device_id device, cl_program_build_info name,
                                      size_t size, void* value, size_t* sizeOut) {
  const auto options = name == CL_PROGRAM_BUILD_OPTIONS ? givenOptions(program, device) : std::nullopt;
  if (!options) return driver().clGetProgramBuildInfo(program, device, name, size, value, sizeOut);
  return answer(options->c_str(), options->size() + 1, size, value, sizeOut);
}

/** PoCL tells a program of the arguments only if its own options ask for that. */
cl_int instead::clGetKernelArgInfo(Record&, cl_kernel kernel, cl_uint index, cl_kernel_arg_info name, size_t size,
                                   void* value, size_t* sizeOut) {
  const Driver& cl = driver();
  const auto program = ask<cl_program>(cl.clGetKernelInfo, kernel, CL_KERNEL_PROGRAM);
  if (program && isOnPocl(program) && index < ask<cl_uint>(cl.clGetKernelInfo, kernel, CL_KERNEL_NUM_ARGS)) {
    const auto options =
        givenOptions(program, askList<cl_device_id>(cl.clGetProgramInfo, program, CL_PROGRAM_DEVICES)[0]);
    if (options && options->find("-cl-kernel-arg-info") == std::string::npos) return CL_KERNEL_ARG_INFO_NOT_AVAILABLE;
  }
  return cl.clGetKernelArgInfo(kernel, index, name, size, value, sizeOut);
}

/** A size of 0 means that a device has no binary, and none is then written. */
cl_int instead::clGetProgramInfo(Record&, cl_program program, cl_program_info name, size_t size, void* value,
                                 size_t* sizeOut) {
  const bool isHidden = (name == CL_PROGRAM_BINARY_SIZES || name == CL_PROGRAM_BINARIES) && hidesBinaries();
  const size_t count = isHidden ? ask<cl_uint>(driver().clGetProgramInfo, program, CL_PROGRAM_NUM_DEVICES) : 0;
  if (!count) return driver().clGetProgramInfo(program, name, size, value, sizeOut);
  if (value && size < count * sizeof(size_t)) return CL_INVALID_VALUE;
  if (value && name == CL_PROGRAM_BINARY_SIZES) memset(value, 0, count * sizeof(size_t));
  *sizeOut = count * sizeof(size_t);
  return CL_SUCCESS;
}

cl_program instead::clCreateProgramWithBinary(Record&, cl_context context, cl_uint count, const cl_device_id* devices,
                                              const size_t* lengths, const unsigned char** binaries, cl_int* statuses,
                                              cl_int* error) {
  if (!hidesBinaries())
    return driver().clCreateProgramWithBinary(context, count, devices, lengths, binaries, statuses, error);
  warnOnce("clCreateProgramWithBinary fails, because disable.binaryShaders is set");
  if (statuses) std::fill_n(statuses, count, CL_INVALID_BINARY);
  *error = CL_INVALID_BINARY;
  return nullptr;
}

cl_int instead::clCreateKernelsInProgram(Record& e, cl_program program, cl_uint capacity, cl_kernel* kernels,
                                         cl_uint* count) {
  const cl_int result = driver().clCreateKernelsInProgram(program, capacity, kernels, count);
  if (result != CL_SUCCESS || !kernels) return result;
  for (cl_kernel kernel : std::span(kernels, *count)) {
    forgetKernel(kernel);
    e.texts.push_back(askText(driver().clGetKernelInfo, kernel, CL_KERNEL_FUNCTION_NAME));
  }
  for (const std::string& name : e.texts) e.kernel_names.push_back(name.c_str());
  e.num_names = *count;
  return result;
}

void encodeSources(Record& e, cl_uint count, const char** strings, const size_t* lengths) {
  if (!e.succeeded) return e.u32(0);
  e.u64(count + 1ull);
  for (cl_uint index = 0; index < count; index++) {
    const std::string_view source = sourceAt(strings, lengths, index);
    e.string(source.data(), source.size());
  }
}

void encodeBinaries(Record& e, cl_uint count, const unsigned char** binaries, const size_t* lengths) {
  if (!e.succeeded) return e.u32(0);
  e.u64(count + 1ull);
  for (cl_uint index = 0; index < count; index++) e.data(binaries[index], lengths[index]);
}

}  // namespace carbon::opencl
