// Tries one thing for `carbon doctor`: prints a line for each find, or says why there is none and exits with 1.
// Each try is a process of its own, so a driver that crashes or hangs spoils no other.
#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdio>
#include <map>
#include <stdexcept>
#include <vector>

#include "player/shared-library.h"
#include "vulkan/types.h"

namespace carbon {
namespace {

void require(bool condition, const std::string& lack) {
  if (!condition) throw std::runtime_error(lack);
}

void probeVulkan(const char* layer) {
  const SharedLibrary loader("libvulkan.so.1", "libvulkan1");
  const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                  .enabledLayerCount = layer ? 1u : 0u,
                                  .ppEnabledLayerNames = &layer};
  VkInstance instance{};
  const VkResult result = loader.get<PFN_vkCreateInstance>("vkCreateInstance")(&info, nullptr, &instance);
  require(result != VK_ERROR_LAYER_NOT_PRESENT, "the loader cannot load it");
  require(result == VK_SUCCESS, "the loader finds no driver");
  if (layer) return void(std::puts(layer));
  std::vector<VkPhysicalDevice> devices(32);
  uint32_t count = devices.size();
  const auto enumerate = loader.get<PFN_vkEnumeratePhysicalDevices>("vkEnumeratePhysicalDevices");
  require(enumerate(instance, &count, devices.data()) >= 0 && count > 0, "no driver has a device");
  devices.resize(count);
  for (const VkPhysicalDevice device : devices) {
    VkPhysicalDeviceProperties properties;
    loader.get<PFN_vkGetPhysicalDeviceProperties>("vkGetPhysicalDeviceProperties")(device, &properties);
    const uint32_t version = properties.apiVersion;
    std::printf("%s, Vulkan %u.%u.%u\n", properties.deviceName, version >> 22 & 127, version >> 12 & 1023,
                version & 4095);
  }
}

void probeGles(const char*) {
  constexpr int kSurfacelessPlatform = 0x31DD, kClientVersion = 0x3098, kNone = 0x3038;
  constexpr int kRenderer = 0x1F01, kVersion = 0x1F02;
  const SharedLibrary egl("libEGL.so.1", "libegl1"), gles("libGLESv2.so.2", "libgles2");
  const auto initialise = egl.get<unsigned (*)(void*, int*, int*)>("eglInitialize");
  void* display =
      egl.get<void* (*)(unsigned, void*, void*)>("eglGetPlatformDisplay")(kSurfacelessPlatform, nullptr, nullptr);
  if (!initialise(display, nullptr, nullptr)) {
    display = egl.get<void* (*)(void*)>("eglGetDisplay")(nullptr);
    require(initialise(display, nullptr, nullptr), "EGL finds no driver");
  }
  const int attributes[]{kClientVersion, 2, kNone};
  void* context =
      egl.get<void* (*)(void*, void*, void*, const int*)>("eglCreateContext")(display, nullptr, nullptr, attributes);
  require(context &&
              egl.get<unsigned (*)(void*, void*, void*, void*)>("eglMakeCurrent")(display, nullptr, nullptr, context),
          "the driver makes no context without a window");
  const auto text = gles.get<const char* (*)(unsigned)>("glGetString");
  std::printf("%s, %s\n", text(kRenderer), text(kVersion));
}

void probeOpenCl(const char*) {
  constexpr uint32_t kAllDevices = 0xFFFFFFFF, kName = 0x102B, kVersion = 0x102F, kMost = 32;
  const SharedLibrary loader("libOpenCL.so.1", "ocl-icd-libopencl1");
  const auto listDevices = loader.get<int (*)(void*, uint64_t, uint32_t, void**, uint32_t*)>("clGetDeviceIDs");
  const auto describe = loader.get<int (*)(void*, uint32_t, size_t, void*, size_t*)>("clGetDeviceInfo");
  void* platforms[kMost]{};
  loader.get<int (*)(uint32_t, void**, uint32_t*)>("clGetPlatformIDs")(kMost, platforms, nullptr);
  bool found = false;
  for (void* platform : platforms) {
    void* devices[kMost]{};
    if (platform) listDevices(platform, kAllDevices, kMost, devices, nullptr);
    for (void* device : devices) {
      if (!device) continue;
      char name[1024]{}, version[1024]{};
      describe(device, kName, sizeof name, name, nullptr);
      describe(device, kVersion, sizeof version, version, nullptr);
      std::printf("%s, %s\n", name, version);
      found = true;
    }
  }
  require(found, "the loader finds no device");
}

void probeX11(const char* name) {
  const SharedLibrary xcb("libxcb.so.1", "libxcb1");
  void* connection = xcb.get<void* (*)(const char*, int*)>("xcb_connect")(name, nullptr);
  require(!xcb.get<int (*)(void*)>("xcb_connection_has_error")(connection),
          std::string("no X server answers at ") + name);
  std::printf("X11 at %s\n", name);
}

void probeWayland(const char* name) {
  const SharedLibrary client("libwayland-client.so.0", "libwayland-client0");
  require(client.get<void* (*)(const char*)>("wl_display_connect")(name),
          std::string("no compositor answers at ") + name);
  std::printf("Wayland at %s\n", name);
}

void probeWriteWatch(const char*) {
  constexpr uint64_t kProtectAsync = 1 << 15;
  const int faults = syscall(SYS_userfaultfd, UFFD_USER_MODE_ONLY);
  require(faults >= 0, "this process may not call userfaultfd");
  uffdio_api api{UFFD_API, kProtectAsync, 0};
  require(ioctl(faults, UFFDIO_API, &api) == 0, "the kernel has no asynchronous write-protection");
  require(open("/proc/self/pagemap", O_RDONLY) >= 0, "/proc/self/pagemap cannot be read");
  std::puts("available");
}

}  // namespace
}  // namespace carbon

int main(int count, char** arguments) try {
  using namespace carbon;
  const std::map<std::string, void (*)(const char*)> probes{
      {"vulkan", probeVulkan}, {"gles", probeGles},       {"opencl", probeOpenCl},
      {"x11", probeX11},       {"wayland", probeWayland}, {"write-watch", probeWriteWatch}};
  require(count > 1 && probes.contains(arguments[1]), "this program is a part of `carbon doctor`");
  probes.at(arguments[1])(count > 2 ? arguments[2] : nullptr);
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
