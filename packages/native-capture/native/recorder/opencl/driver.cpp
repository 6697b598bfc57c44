#include "recorder/opencl/driver.h"

#include <dlfcn.h>
#include <link.h>

#include <set>

#include "opencl/hooks.h"
#include "recorder/log.h"
#include "recorder/validation.h"

namespace carbon::opencl {
namespace {

/** The first library in which the program looked up a function, which may have any name. */
std::atomic<void*> openedLibrary = nullptr;

/** A plug-in may have loaded the library for itself, and Python's packages rename their copies. */
std::string loadedLibrary() {
  std::string path = "libOpenCL.so.1";
  const auto visit = [](dl_phdr_info* module, size_t, void* found) {
    if (!strstr(module->dlpi_name, "/libOpenCL")) return 0;
    *static_cast<std::string*>(found) = module->dlpi_name;
    return 1;
  };
  dl_iterate_phdr(visit, &path);
  return path;
}

void* findInDriver(const char* name) {
  void* library = openedLibrary;
  return library ? realSymbol(library, name) : nextSymbol(name, {loadedLibrary().c_str()});
}

void* substitute(const char* name, void* found, void* library) {
  if (ApiScope::inside() || !apiEnabled(Api::opencl)) return found;
  if (library && realSymbol(library, "clGetPlatformIDs")) {
    void* none = nullptr;
    Dl_info module;
    // The program may close the library and open it again, and the table must stay good.
    if (dladdr(found, &module) && !openedLibrary) {
      openedLibrary.compare_exchange_strong(none, dlopen(module.dli_fname, RTLD_LAZY | RTLD_NOLOAD));
    }
  } else if (library) {
    return found;
  }
  const auto [ours, real] = findEntryPoint(name);
  return real == found ? ours : found;
}

CARBON_INTERCEPT(cl, substitute);

}  // namespace

const Driver& driver() {
  static const Driver table(findInDriver);
  return table;
}

bool isRecorded() {
  if (ApiScope::inside() || !apiEnabled(Api::opencl)) return false;
  if (!Recording::current().active()) Recording::current().start();
  return true;
}

void warnOnce(const std::string& message) {
  static std::mutex mutex;
  static auto& given = *new std::set<std::string>;
  const std::lock_guard lock(mutex);
  if (given.insert(message).second) logWarning(message);
}

void refuse(const char* command, const char* reason) {
  warnOnce(std::string(command) + " fails under the recorder, because it could not be replayed: " + reason);
}

void reportFailure(const char* command, cl_int error) {
  if (wantsValidation(Severity::error))
    reportValidation(Severity::error, command + std::string(" gave ") + nameOf(error));
}

void* offeredFunction(const char* name, void* found) {
  if (!found) return nullptr;
  const std::string_view given = name;
  if (void* ours = findEntryPoint(given).first) return ours;
  // These later became core commands, unchanged.
  for (const std::string_view core :
       {"clCreateProgramWithIL", "clCreateCommandQueueWithProperties", "clGetKernelSubGroupInfo"}) {
    const auto [ours, real] = findEntryPoint(core);
    if (real && given == std::string(core) + "KHR") return ours;
  }
  // Loaders and drivers describe themselves through these, which change nothing.
  if (given.starts_with("clGetICDLoaderInfo") || given == "clIcdGetPlatformIDsKHR") return found;
  warnOnce(std::string(given) + " is hidden from the program, because Carbon cannot record its extension");
  return nullptr;
}

}  // namespace carbon::opencl
