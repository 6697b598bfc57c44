#include <set>
#include <sstream>

#include "core/opencl/queries.h"
#include "opencl/hidden.h"
#include "opencl/hooks.h"
#include "recorder/opencl/answer.h"
#include "recorder/settings.h"

namespace carbon::opencl {
namespace {

/** An element of the answer to `CL_…_EXTENSIONS_WITH_VERSION`. */
struct NameAndVersion {
  cl_version version;
  char name[64];
};

/** Tells the player what to look for, before the first call that needs the device. */
void describe(cl_device_id device) {
  static std::mutex mutex;
  static auto& described = *new std::set<cl_device_id>;
  const Driver& cl = driver();
  const std::lock_guard lock(mutex);
  const auto platform = ask<cl_platform_id>(cl.clGetDeviceInfo, device, CL_DEVICE_PLATFORM);
  if (!platform || ask<cl_device_id>(cl.clGetDeviceInfo, device, CL_DEVICE_PARENT_DEVICE)) return;
  if (!described.insert(device).second) return;
  const std::vector<cl_device_id> all = devicesOf(cl, platform);
  record::carbonDescribeClDevice(askText(cl.clGetPlatformInfo, platform, CL_PLATFORM_NAME).c_str(),
                                 askText(cl.clGetDeviceInfo, device, CL_DEVICE_NAME).c_str(),
                                 askText(cl.clGetDeviceInfo, device, CL_DEVICE_VERSION).c_str(),
                                 ask<cl_device_type>(cl.clGetDeviceInfo, device, CL_DEVICE_TYPE),
                                 cl_uint(std::ranges::find(all, device) - all.begin()), &device);
}

bool isShown(std::string_view extension) {
  return isOffered(extension) && !std::ranges::count(settings().disableExtensions, extension);
}

/** OpenCL has one alignment, in bits, for the start of every kind of buffer and sub-buffer. */
void raiseBaseAlignment(cl_uint& bits) {
  const Settings& chosen = settings();
  for (const auto least :
       {chosen.alignStorageBuffer, chosen.alignUniformBuffer, chosen.alignTexelBuffer, chosen.alignMemory}) {
    bits = std::max(bits, cl_uint(std::min<uint64_t>(least.value_or(0) * 8, 1u << 31)));
  }
}

/** Answers a query for a list of extensions, less those that are hidden. */
template <class Object>
cl_int answerExtensions(cl_int (*query)(Object, cl_uint, size_t, void*, size_t*), Object object, cl_uint name,
                        bool withVersions, size_t size, void* value, size_t* sizeOut) {
  if (const cl_int error = query(object, name, 0, nullptr, sizeOut)) return error;
  if (withVersions) {
    auto list = askList<NameAndVersion>(query, object, name);
    std::erase_if(list, [](const NameAndVersion& each) { return !isShown(each.name); });
    return answer(list.data(), list.size() * sizeof(NameAndVersion), size, value, sizeOut);
  }
  std::string offered, extension;
  for (std::istringstream all(askText(query, object, name)); all >> extension;) {
    if (isShown(extension)) offered += (offered.empty() ? "" : " ") + extension;
  }
  return answer(offered.c_str(), offered.size() + 1, size, value, sizeOut);
}

}  // namespace

cl_int instead::clGetPlatformInfo(Record&, cl_platform_id platform, cl_platform_info name, size_t size, void* value,
                                  size_t* sizeOut) {
  if (name != CL_PLATFORM_EXTENSIONS && name != CL_PLATFORM_EXTENSIONS_WITH_VERSION) {
    return driver().clGetPlatformInfo(platform, name, size, value, sizeOut);
  }
  return answerExtensions(driver().clGetPlatformInfo, platform, name, name != CL_PLATFORM_EXTENSIONS, size, value,
                          sizeOut);
}

cl_int instead::clGetDeviceInfo(Record&, cl_device_id device, cl_device_info name, size_t size, void* value,
                                size_t* sizeOut) {
  if (name == CL_DEVICE_EXTENSIONS || name == CL_DEVICE_EXTENSIONS_WITH_VERSION) {
    return answerExtensions(driver().clGetDeviceInfo, device, name, name != CL_DEVICE_EXTENSIONS, size, value, sizeOut);
  }
  const cl_int result = driver().clGetDeviceInfo(device, name, size, value, sizeOut);
  if (result != CL_SUCCESS || !value) return result;
  if (name == CL_DEVICE_SVM_CAPABILITIES)
    *static_cast<cl_bitfield*>(value) &= ~cl_bitfield(CL_DEVICE_SVM_FINE_GRAIN_SYSTEM);
  if (name == CL_DEVICE_MEM_BASE_ADDR_ALIGN) raiseBaseAlignment(*static_cast<cl_uint*>(value));
  if (name == CL_DEVICE_EXECUTION_CAPABILITIES) *static_cast<cl_bitfield*>(value) &= ~CL_EXEC_NATIVE_KERNEL;
  return result;
}

void before::clCreateContext(const cl_context_properties*, cl_uint count, const cl_device_id* devices,
                             Callback<const char*, const void*, size_t, void*>, void*, cl_int*) {
  for (cl_uint index = 0; devices && index < count; index++) describe(devices[index]);
}

void before::clCreateSubDevices(cl_device_id device, const cl_device_partition_property*, cl_uint, cl_device_id*,
                                cl_uint*) {
  describe(device);
}

cl_context instead::clCreateContextFromType(Record& e, const cl_context_properties* properties, cl_device_type type,
                                            Callback<const char*, const void*, size_t, void*> notify, void* data,
                                            cl_int* error) {
  const cl_context context = driver().clCreateContextFromType(properties, type, notify, data, error);
  if (*error != CL_SUCCESS) return context;
  e.devices = askList<cl_device_id>(driver().clGetContextInfo, context, CL_CONTEXT_DEVICES);
  for (cl_device_id device : e.devices) describe(device);
  e.num_devices = cl_uint(e.devices.size());
  return context;
}

}  // namespace carbon::opencl
