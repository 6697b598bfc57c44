// Builds are made without their callback, which runs once the call is in the trace: it may use the program at once.
#include "core/opencl/queries.h"
#include "opencl/hooks.h"
#include "recorder/opencl/answer.h"
#include "recorder/opencl/encoding-rules.h"

namespace carbon::opencl {
namespace {

/** Lets the recorder ask which arguments are handles, and which of those a kernel only reads. */
constexpr std::string_view kAddedOption = " -cl-kernel-arg-info ";

std::string withAddedOption(const char* options) { return std::string(options ? options : "") + kAddedOption.data(); }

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
  const cl_int result = driver().clBuildProgram(program, count, devices, withAddedOption(options).c_str(), nullptr,
                                                strayData(notify, data));
  if (result != CL_SUCCESS) return result;
  e.global_variable_size = globalVariableSize(program);
  const std::string source = askText(driver().clGetProgramInfo, program, CL_PROGRAM_SOURCE);
  if (source.starts_with("#include") || source.find("\n#include") != std::string::npos) {
    warnOnce("an OpenCL program includes a file, which the trace does not hold: a replay needs it at the same path");
  }
  return result;
}

cl_int instead::clCompileProgram(Record&, cl_program program, cl_uint count, const cl_device_id* devices,
                                 const char* options, cl_uint headerCount, const cl_program* headers,
                                 const char** names, Callback<cl_program, void*> notify, void* data) {
  return driver().clCompileProgram(program, count, devices, withAddedOption(options).c_str(), headerCount, headers,
                                   names, nullptr, strayData(notify, data));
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
  std::string options =
      name == CL_PROGRAM_BUILD_OPTIONS ? askText(driver().clGetProgramBuildInfo, program, device, name) : "";
  // A driver may tidy the spaces.
  const size_t added = options.rfind(kAddedOption.substr(1, kAddedOption.size() - 2));
  if (added == std::string::npos) return driver().clGetProgramBuildInfo(program, device, name, size, value, sizeOut);
  options.resize(added ? added - 1 : 0);
  return answer(options.c_str(), options.size() + 1, size, value, sizeOut);
}

cl_int instead::clCreateKernelsInProgram(Record& e, cl_program program, cl_uint capacity, cl_kernel* kernels,
                                         cl_uint* count) {
  const cl_int result = driver().clCreateKernelsInProgram(program, capacity, kernels, count);
  if (result != CL_SUCCESS || !kernels) return result;
  for (cl_kernel kernel : std::span(kernels, *count))
    e.texts.push_back(askText(driver().clGetKernelInfo, kernel, CL_KERNEL_FUNCTION_NAME));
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
