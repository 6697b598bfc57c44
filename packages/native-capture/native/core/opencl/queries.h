#pragma once

#include <string>
#include <vector>

#include "opencl/types.h"

namespace carbon::opencl {

/** The answer to a `clGet…Info` query of fixed size, or zero if there is none. */
template <class Value, class Query, class... Subject>
Value ask(Query query, Subject... subject) {
  Value value{};
  return query && query(subject..., sizeof value, &value, nullptr) == CL_SUCCESS ? value : Value{};
}

template <class Element, class Query, class... Subject>
std::vector<Element> askList(Query query, Subject... subject) {
  size_t size = 0;
  if (query(subject..., 0, nullptr, &size) != CL_SUCCESS) return {};
  std::vector<Element> list(size / sizeof(Element));
  if (size && query(subject..., size, list.data(), nullptr) != CL_SUCCESS) return {};
  return list;
}

template <class Query, class... Subject>
std::string askText(Query query, Subject... subject) {
  std::vector<char> text = askList<char>(query, subject...);
  text.push_back(0);
  return text.data();
}

/** The devices of a platform, in the driver's order. */
inline std::vector<cl_device_id> devicesOf(const Driver& cl, cl_platform_id platform) {
  cl_uint count = 0;
  cl.clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, 0, nullptr, &count);
  std::vector<cl_device_id> devices(count);
  if (count) cl.clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, count, devices.data(), nullptr);
  return devices;
}

inline bool isPocl(const Driver& cl, cl_device_id device) {
  const auto platform = ask<cl_platform_id>(cl.clGetDeviceInfo, device, CL_DEVICE_PLATFORM);
  return platform && askText(cl.clGetPlatformInfo, platform, CL_PLATFORM_NAME) == "Portable Computing Language";
}

}  // namespace carbon::opencl
