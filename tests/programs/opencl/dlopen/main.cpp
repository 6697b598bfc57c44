// Reaches OpenCL only through dlopen, as programs for which it is optional do.
#include <dlfcn.h>

#include <cstdio>

#include "../stage.h"

#define CALL(name) reinterpret_cast<decltype(&name)>(dlsym(library, #name))

int main() {
  dlclose(dlopen("libOpenCL.so.1", RTLD_NOW));
  void* library = dlopen("libOpenCL.so.1", RTLD_NOW);
  cl_platform_id platform;
  cl_device_id device;
  if (CALL(clGetPlatformIDs)(1, &platform, nullptr)) return 1;
  if (CALL(clGetDeviceIDs)(platform, CL_DEVICE_TYPE_ALL, 1, &device, nullptr)) return 1;
  const cl_context context = CALL(clCreateContext)(nullptr, 1, &device, nullptr, nullptr, nullptr);
  const cl_command_queue queue = CALL(clCreateCommandQueue)(context, device, 0, nullptr);
  int given = 42, found = 0;
  const cl_mem buffer = CALL(clCreateBuffer)(context, CL_MEM_COPY_HOST_PTR, sizeof given, &given, nullptr);
  CALL(clEnqueueReadBuffer)(queue, buffer, CL_TRUE, 0, sizeof found, &found, 0, nullptr, nullptr);
  printf("%d\n", found);
}
