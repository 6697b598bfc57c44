#include "player/gles/display.h"

#include <algorithm>
#include <cstdlib>

#include "core/gles/program-access.h"
#include "player/shared-library.h"

namespace carbon::gles {
namespace {

ProgramAccess* program = nullptr;

bool clientHas(std::string_view extension) { return lists(driver::eglQueryString(nullptr, EGL_EXTENSIONS), extension); }

std::vector<EGLDeviceEXT> listDevices() {
  EGLDeviceEXT devices[16];
  EGLint count = 0;
  if (clientHas("EGL_EXT_platform_device")) driver::eglQueryDevicesEXT(std::size(devices), devices, &count);
  return std::vector<EGLDeviceEXT>(devices, devices + count);
}

bool deviceHas(EGLDeviceEXT device, std::string_view extension) {
  return lists(driver::eglQueryDeviceStringEXT(device, EGL_EXTENSIONS), extension);
}

/** Missing bits change pictures more than spare ones do. */
int distance(const EGLConfigTraits& wanted, const EGLConfigTraits& offered) {
  const auto gap = [](int want, int have) { return have < want ? 8 * (want - have) : have - want; };
  return 4 * (gap(wanted.red, offered.red) + gap(wanted.green, offered.green) + gap(wanted.blue, offered.blue)) +
         gap(wanted.alpha, offered.alpha) + gap(wanted.depth, offered.depth) + gap(wanted.stencil, offered.stencil) +
         16 * gap(wanted.samples, offered.samples) + 1000 * (wanted.floating != offered.floating);
}

}  // namespace

void useDriverOf(PlayerHost* host) { program = host ? static_cast<ProgramAccess*>(host->accessTo("gles")) : nullptr; }

void* resolveFunction(const char* name) {
  const auto fromSystem = [&] {
    static const SharedLibrary egl("libEGL.so.1", "libegl1 and libegl-mesa0");
    void* exported = egl.find(name);
    return exported ? exported : egl.get<PFN_eglGetProcAddress>("eglGetProcAddress")(name);
  };
  void* found = program ? program->function(name) : fromSystem();
  if (!found) throw CallError(std::string("the driver lacks ") + name);
  return found;
}

void failInEgl(const char* what) {
  char code[16];
  snprintf(code, sizeof code, "%#x", driver::eglGetError());
  throw FatalError(std::string("cannot ") + what + " (EGL error " + code + ")");
}

Display::Display(Session& session, bool floating) : server(session.options.display), session_(session) {
  if (!session.options.device.empty()) {
    handle = openDevice();
    if (server != DisplayServer::none) session.warn("OpenGL ES on a chosen device is played offscreen");
    server = DisplayServer::none;
  } else if (server == DisplayServer::none) {
    handle = openOffscreen(floating);
  } else {
    const EGLenum platform = server == DisplayServer::xcb ? EGL_PLATFORM_XCB_EXT : EGL_PLATFORM_WAYLAND_KHR;
    handle = driver::eglGetPlatformDisplay(platform, NativeWindow::open(server, 1, 1)->connection(), nullptr);
  }
  succeeded(handle && driver::eglInitialize(handle, nullptr, nullptr), "open an EGL display");
  extensions_ = driver::eglQueryString(handle, EGL_EXTENSIONS);
}

EGLDisplay Display::openOffscreen(bool floating) const {
  // On the surfaceless platform, Mesa 25's software driver gives a multisampled pbuffer no buffer. But it has
  // floating-point configs only there.
  const std::vector<EGLDeviceEXT> devices = listDevices();
  const bool onlySoftware = devices.size() == 1 && deviceHas(devices[0], "EGL_MESA_device_software") &&
                            !getenv("MESA_LOADER_DRIVER_OVERRIDE");
  if ((!onlySoftware || floating) && clientHas("EGL_MESA_platform_surfaceless")) {
    return driver::eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
  }
  return clientHas("EGL_EXT_platform_device") ? openDevice() : driver::eglGetDisplay(nullptr);
}

EGLDisplay Display::openDevice() const {
  const std::vector<EGLDeviceEXT> devices = listDevices();
  std::vector<std::string> names;
  for (EGLDeviceEXT device : devices) {
    const char* file = deviceHas(device, "EGL_EXT_device_drm")
                           ? driver::eglQueryDeviceStringEXT(device, EGL_DRM_DEVICE_FILE_EXT)
                           : nullptr;
    names.push_back(file                                            ? file
                    : deviceHas(device, "EGL_MESA_device_software") ? "Mesa software (llvmpipe)"
                                                                    : "EGL device");
  }
  const std::string& choice = session_.options.device;
  return driver::eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT,
                                       devices[chooseDevice(choice.empty() ? "0" : choice, names)], nullptr);
}

EGLConfig Display::configLike(const std::optional<EGLConfigTraits>& traits) const {
  if (!traits && has("EGL_KHR_no_config_context")) return nullptr;
  const EGLConfigTraits wanted = traits.value_or(EGLConfigTraits{8, 8, 8, 8, 24, 8});
  EGLint count = 0;
  driver::eglGetConfigs(handle, nullptr, 0, &count);
  std::vector<EGLConfig> configs(count);
  driver::eglGetConfigs(handle, configs.data(), count, &count);
  EGLConfig best = nullptr;
  int nearest = INT32_MAX;
  for (EGLConfig config : configs) {
    const auto offers = [&](EGLint name, EGLint bits) {
      EGLint value = 0;
      return driver::eglGetConfigAttrib(handle, config, name, &value) && (value & bits) == bits;
    };
    const EGLint surfaces = server == DisplayServer::none ? EGL_PBUFFER_BIT : EGL_WINDOW_BIT;
    if (!offers(EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT) || !offers(EGL_SURFACE_TYPE, surfaces)) continue;
    // Among equals, one that can preserve its buffer wins, since the program may ask for that later.
    const bool preserves = server == DisplayServer::none || offers(EGL_SURFACE_TYPE, EGL_SWAP_BEHAVIOR_PRESERVED_BIT);
    const int away = 2 * distance(wanted, traitsOf(handle, config)) + !preserves;
    if (away < nearest) std::tie(best, nearest) = std::pair(config, away);
    if (!away) break;
  }
  if (nearest <= 1) return best;
  if (!best) throw FatalError("the EGL display has no config for OpenGL ES");
  if (!session_.options.compatibility) throw FatalError("the EGL display has no config like the recorded one");
  session_.warn("the EGL display has no config like the recorded one, so the nearest is used");
  return best;
}

}  // namespace carbon::gles
