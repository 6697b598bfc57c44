#include "core/opencl/queries.h"
#include "opencl/hooks.h"
#include "recorder/opencl/encoding-rules.h"
#include "recorder/opencl/storage.h"

namespace carbon::opencl {
namespace {

using Argument = Record::Argument;

void* handleIn(const void* value) {
  void* handle;
  memcpy(&handle, value, sizeof handle);
  return handle;
}

/** The built-in types that are as large as a handle. */
bool isNumber(std::string_view type) {
  constexpr std::string_view kNumbers[] = {"long",    "ulong",  "unsigned long", "double",  "int2",
                                           "uint2",   "float2", "short3",        "ushort3", "short4",
                                           "ushort4", "half3",  "half4",         "char8",   "uchar8"};
  return std::ranges::count(kNumbers, type);
}

/**
 * A number may happen to equal a handle, so the kernel's declaration has its say wherever the driver gives it. The name
 * of a type cannot prove a handle, since it may be a typedef's.
 */
Argument classify(cl_kernel kernel, cl_uint index, size_t size, const void* value) {
  if (!value) return Argument::local;
  void* handle = size == sizeof(void*) ? handleIn(value) : nullptr;
  const uint64_t memory = idOf(Kind::cl_mem, handle), sampler = idOf(Kind::cl_sampler, handle);
  const uint64_t queue = idOf(Kind::cl_command_queue, handle);
  if (!memory && !sampler && !queue) return Argument::value;
  const auto query = driver().clGetKernelArgInfo;
  const auto space = ask<cl_kernel_arg_address_qualifier>(query, kernel, index, CL_KERNEL_ARG_ADDRESS_QUALIFIER);
  if (space && isNumber(askText(query, kernel, index, CL_KERNEL_ARG_TYPE_NAME))) return Argument::value;
  // An address may have served a dead object of another kind. The newest is the one meant.
  if (queue > std::max(memory, sampler)) return Argument::queue;
  if (sampler > memory) return Argument::sampler;
  const auto qualifiers = ask<cl_kernel_arg_type_qualifier>(query, kernel, index, CL_KERNEL_ARG_TYPE_QUALIFIER);
  // Reading from a pipe changes it.
  if (!space || qualifiers & CL_KERNEL_ARG_TYPE_PIPE) return Argument::memory;
  const auto access = ask<cl_kernel_arg_access_qualifier>(query, kernel, index, CL_KERNEL_ARG_ACCESS_QUALIFIER);
  if (access && access != CL_KERNEL_ARG_ACCESS_NONE) {
    return access == CL_KERNEL_ARG_ACCESS_READ_ONLY ? Argument::input : Argument::memory;
  }
  if (space == CL_KERNEL_ARG_ADDRESS_PRIVATE) return Argument::value;
  const bool onlyRead = space == CL_KERNEL_ARG_ADDRESS_CONSTANT || qualifiers & CL_KERNEL_ARG_TYPE_CONST;
  return onlyRead ? Argument::input : Argument::memory;
}

}  // namespace

cl_int instead::clSetKernelArg(Record& e, cl_kernel kernel, cl_uint index, size_t size, const void* value) {
  const cl_int result = driver().clSetKernelArg(kernel, index, size, value);
  if (result != CL_SUCCESS) return result;
  e.argument = classify(kernel, index, size, value);
  const bool isMemory = e.argument == Argument::memory || e.argument == Argument::input;
  noteKernelArgument(kernel, index, isMemory ? storageOf(static_cast<cl_mem>(handleIn(value))) : nullptr);
  return result;
}

void encodeArgument(Record& e, size_t size, const void* value) {
  e.u32(uint32_t(e.argument));
  switch (e.argument) {
    case Argument::local:
      return;
    case Argument::value:
      return e.bytes(value, size);
    case Argument::sampler:
      return e.handle(Kind::cl_sampler, handleIn(value));
    case Argument::queue:
      return e.handle(Kind::cl_command_queue, handleIn(value));
    default:
      return e.handle(Kind::cl_mem, handleIn(value));
  }
}

}  // namespace carbon::opencl
