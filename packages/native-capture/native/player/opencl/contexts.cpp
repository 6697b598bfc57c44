#include "opencl/overrides.h"

namespace carbon::opencl {
namespace {

std::vector<cl_platform_id> platformsOf(const Driver& cl) {
  cl_uint count = 0;
  required(cl.clGetPlatformIDs)(0, nullptr, &count);
  std::vector<cl_platform_id> platforms(count);
  if (count) cl.clGetPlatformIDs(count, platforms.data(), nullptr);
  return platforms;
}

/** The recorded properties name the platform by an address. The devices say which it is. */
cl_context createContext(const Driver& cl, cl_uint count, const cl_device_id* devices, cl_int* error) {
  if (!devices || !count) throw CallError("the context has no devices");
  const auto platform = ask<cl_context_properties>(cl.clGetDeviceInfo, devices[0], CL_DEVICE_PLATFORM);
  const cl_context_properties properties[] = {CL_CONTEXT_PLATFORM, platform, 0};
  return cl.clCreateContext(properties, count, devices, nullptr, nullptr, error);
}

}  // namespace

void instead::carbonDescribeClDevice(Player& player, Decoding&, const char* platform, const char* name, const char*,
                                     cl_device_type type, cl_uint index, cl_device_id* device) {
  if (!platform || !name || !device) throw CallError("the description is incomplete");
  const Driver& cl = player.cl();
  std::vector<cl_device_id> devices;
  std::vector<std::string> names;
  std::vector<int> likeness;
  for (cl_platform_id each : platformsOf(cl)) {
    const bool samePlatform = askText(cl.clGetPlatformInfo, each, CL_PLATFORM_NAME) == platform;
    cl_uint place = 0;
    for (cl_device_id found : devicesOf(cl, each)) {
      devices.push_back(found);
      names.push_back(askText(cl.clGetDeviceInfo, found, CL_DEVICE_NAME));
      const bool sameType =
          ask<cl_device_type>(cl.clGetDeviceInfo, found, CL_DEVICE_TYPE) & type & ~CL_DEVICE_TYPE_DEFAULT;
      likeness.push_back(8 * (names.back() == name) + 4 * samePlatform + 2 * sameType + (place++ == index));
    }
  }
  if (devices.empty())
    throw FatalError("there is no OpenCL device. On Debian, pocl-opencl-icd gives one that needs no GPU");
  const std::string& choice = player.session.options.device;
  const size_t chosen =
      choice.empty() ? size_t(std::ranges::max_element(likeness) - likeness.begin()) : chooseDevice(choice, names);
  player.session.usesDevice(names[chosen]);
  if (names[chosen] != name)
    player.session.warn("recorded on " + std::string(name) + ", so results on " + names[chosen] + " may differ");
  *device = devices[chosen];
}

cl_context instead::clCreateContext(Player& player, Decoding&, const cl_context_properties*, cl_uint count,
                                    const cl_device_id* devices, Callback<const char*, const void*, size_t, void*>,
                                    void*, cl_int* error) {
  return createContext(player.cl(), count, devices, error);
}

cl_context instead::clCreateContextFromType(Player& player, Decoding&, const cl_context_properties*, cl_device_type,
                                            Callback<const char*, const void*, size_t, void*>, void*, cl_int* error,
                                            cl_uint count, const cl_device_id* devices) {
  return createContext(player.cl(), count, devices, error);
}

}  // namespace carbon::opencl
