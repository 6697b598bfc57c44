#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "recorder/call-record.h"
#include "recorder/opencl/driver.h"
#include "recorder/opencl/enqueue.h"

namespace carbon::opencl {

/** The top four bits keep clear of other APIs' scopes in the `HandleTable`. */
constexpr uint32_t scopeOf(Kind kind) { return 0xc1000000 + uint32_t(kind); }

/** An object may outlive its last release inside another, and be asked for again. So no handle is ever forgotten. */
inline uint64_t idOf(Kind kind, const void* handle, Binding binding = Binding::use) {
  return HandleTable::idOf(binding, scopeOf(kind), reinterpret_cast<uintptr_t>(handle));
}

/** Such as `cl_mem 12`. */
inline std::string nameOf(Kind kind, const void* handle) {
  return std::string(kKindNames[size_t(kind)]) + ' ' + std::to_string(idOf(kind, handle));
}

/** One OpenCL call being encoded. Hand-written cases leave here what the call stores beyond its parameters. */
class Record : public CallRecord {
 public:
  explicit Record(Signature& command, Enqueue* enqueue = nullptr) : CallRecord(command), enqueue(enqueue) {}

  void handle(Kind kind, const void* value) {
    // The driver owns these, and a program can come by them in many ways.
    const bool owned = kind == Kind::cl_platform_id || kind == Kind::cl_device_id;
    u64(idOf(kind, value, owned && binding == Binding::use ? Binding::retrieve : binding));
  }

  Enqueue* const enqueue;
  bool succeeded = true;
  /** The bytes that the call takes from the program, which may lie in `storage`. */
  std::span<const uint8_t> upload;
  std::vector<uint8_t> storage;
  std::vector<std::string> texts;
  /** The member of `cl_kernel_arg` that is stored. */
  enum class Argument { local, value, memory, input, sampler, queue } argument = Argument::local;
  uint64_t mapping = 0;

  // The `FINDINGS` of generator/opencl/parameter-overlay.ts, under the names that a trace gives them.
  cl_transfer pending = nullptr;
  cl_ulong hash = 0;
  cl_ulong address = 0;
  const void* ptr = nullptr;
  cl_mapping mapped = nullptr;
  cl_bool by_callback = CL_FALSE;
  size_t global_variable_size = 0;
  cl_uint num_names = 0;
  std::vector<const char*> kernel_names;
  cl_uint num_devices = 0;
  std::vector<cl_device_id> devices;
};

}  // namespace carbon::opencl
