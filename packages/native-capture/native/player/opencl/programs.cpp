#include "opencl/overrides.h"

namespace carbon::opencl {
namespace {

/** Nothing after a failed build can work, and its log says why. */
cl_int built(Player& player, cl_program program, cl_int result) {
  const Driver& cl = player.cl();
  player.includes.erase(program);
  if (result != CL_BUILD_PROGRAM_FAILURE && result != CL_COMPILE_PROGRAM_FAILURE) return result;
  std::string log;
  for (cl_device_id device : askList<cl_device_id>(cl.clGetProgramInfo, program, CL_PROGRAM_DEVICES)) {
    log += askText(cl.clGetProgramBuildInfo, program, device, CL_PROGRAM_BUILD_LOG);
  }
  throw FatalError("the program built when recorded, and does not here: " + log);
}

}  // namespace

cl_int instead::clBuildProgram(Player& player, Decoding&, cl_program program, cl_uint count,
                               const cl_device_id* devices, const char* options, Callback<cl_program, void*>, void*,
                               size_t) {
  return built(player, program, player.cl().clBuildProgram(program, count, devices, options, nullptr, nullptr));
}

cl_int instead::clCompileProgram(Player& player, Decoding&, cl_program program, cl_uint count,
                                 const cl_device_id* devices, const char* options, cl_uint headerCount,
                                 const cl_program* headers, const char** names, Callback<cl_program, void*>, void*) {
  const Driver& cl = player.cl();
  return built(player, program,
               cl.clCompileProgram(program, count, devices, options, headerCount, headers, names, nullptr, nullptr));
}

cl_program instead::clCreateProgramWithBinary(Player& player, Decoding&, cl_context context, cl_uint count,
                                              const cl_device_id* devices, const size_t* lengths,
                                              const unsigned char** binaries, cl_int*, cl_int* error) {
  const cl_program program =
      player.cl().clCreateProgramWithBinary(context, count, devices, lengths, binaries, nullptr, error);
  if (*error == CL_INVALID_BINARY)
    throw FatalError("the trace holds a program as a binary, which this driver cannot load");
  return program;
}

/** Drivers may list kernels in any order, so the recorder stored their names. */
cl_int instead::clCreateKernelsInProgram(Player& player, Decoding&, cl_program program, cl_uint, cl_kernel* kernels,
                                         cl_uint*, cl_uint count, const char** names) {
  cl_int error = CL_SUCCESS;
  for (cl_uint index = 0; kernels && names && index < count && !error; index++) {
    kernels[index] = player.cl().clCreateKernel(program, names[index], &error);
  }
  return error;
}

cl_int instead::clSetKernelArg(Player& player, Decoding& d, cl_kernel kernel, cl_uint index, size_t size,
                               const void* value) {
  if (value) d.expect("arg_value", d.uploaded.size, size);
  return player.cl().clSetKernelArg(kernel, index, size, value);
}

}  // namespace carbon::opencl
