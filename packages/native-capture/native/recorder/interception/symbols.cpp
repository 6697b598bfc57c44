#include "recorder/interception/symbols.h"

#include <cstring>
#include <string_view>

#include "recorder/interception/imports.h"
#include "recorder/interception/modules.h"

// Sanitizers and allocators call dlsym before they have set themselves up.
#define UNINSTRUMENTED __attribute__((no_sanitize("address", "thread", "undefined")))

extern "C" {
// Weak, for a build with no intercepted API.
extern __attribute__((weak, visibility("hidden"))) carbon::InterceptedApi __start_carbon_apis[], __stop_carbon_apis[];
}

namespace carbon {
namespace {

using Lookup = void* (*)(void* library, const char* name) noexcept;

UNINSTRUMENTED Lookup realLookup() {
  static Lookup known = nullptr;
  Lookup lookup = __atomic_load_n(&known, __ATOMIC_RELAXED);
  // The version since libdl joined libc, then the first ones of x86-64, AArch64, ARM and x86.
  static const char* const versions[] = {"GLIBC_2.34", "GLIBC_2.2.5", "GLIBC_2.17", "GLIBC_2.4", "GLIBC_2.0"};
  if (lookup) return lookup;
  for (const char* version : versions) {
    if (!lookup) lookup = reinterpret_cast<Lookup>(dlvsym(RTLD_NEXT, "dlsym", version));
  }
  __atomic_store_n(&known, lookup, __ATOMIC_RELAXED);
  return lookup;
}

using Open = void* (*)(const char* file, int flags) noexcept;

UNINSTRUMENTED __attribute__((noinline)) Open realOpen() {
  static Open known = nullptr;
  Open open = __atomic_load_n(&known, __ATOMIC_RELAXED);
  if (!open) open = reinterpret_cast<Open>(realLookup()(RTLD_NEXT, "dlopen"));
  __atomic_store_n(&known, open, __ATOMIC_RELAXED);
  return open;
}

/** Whether it makes no difference which library asks for this file. */
__attribute__((noinline)) bool needsNoSearch(const char* file) {
  return file && strchr(file, '/') && !strchr(file, '$');
}

/** A plug-in may hand over its functions as it is loaded, and then no lookup follows. */
__attribute__((noinline)) void* openAndWatch(const char* file, int flags) noexcept {
  void* const library = realOpen()(file, flags);
  if (library) watchImports();
  return library;
}

__attribute__((noinline)) void* intercept(const InterceptedApi& api, void* library, const char* name,
                                          void* caller) noexcept {
  void* next = realSymbol(RTLD_NEXT, name);
  void* found = realSymbol(library, name);
  if (!found) return nullptr;
  if (isOurs(found)) {
    // A program that probes for an API must not find it merely because the recorder is loaded.
    const char* plugin = moduleOf(caller).dli_fname;
    found = next || !plugin ? next : loadedSymbol(plugin, name);
    if (!found) return realSymbol(RTLD_NEXT, name);
    library = nullptr;
  }
  // The recorder forwards to that library, which would call it back for ever.
  const bool callerIsNext = next && next != found && moduleOf(next).dli_fbase == moduleOf(caller).dli_fbase;
  void* given = callerIsNext ? found : api.substitute(name, found, library);
  dlerror();
  return given;
}

/** It is returned in registers, which leaves nothing on the stack of dlsym to hinder its tail call. */
struct Served {
  bool done;
  void* function;
};

/** Serves a lookup with RTLD_NEXT, unless its caller stands between the recorder and the driver. */
__attribute__((noinline)) Served interceptNext(const InterceptedApi& api, const char* name, void* caller) noexcept {
  const Dl_info module = moduleOf(caller);
  if (!module.dli_fname) return {};
  const auto isCallers = [&](void* function) { return moduleOf(function).dli_fbase == module.dli_fbase; };
  void* const next = realSymbol(RTLD_NEXT, name);
  void* const own = loadedSymbol(module.dli_fname, name);
  const bool precedesRecorder = isCallers(realSymbol(RTLD_DEFAULT, name)) && !isCallers(next);
  if (isCallers(own) && !precedesRecorder) return {};
  void* const found = next || isCallers(own) ? next : own;
  // This fails, and sets the error that the caller expects.
  if (!found) return {true, realSymbol(RTLD_NEXT, name)};
  void* const given = api.substitute(name, found, nullptr);
  dlerror();
  return {true, given};
}

}  // namespace

UNINSTRUMENTED const InterceptedApi* apiOf(const char* name) {
  for (const InterceptedApi* api = __start_carbon_apis; api != __stop_carbon_apis; api++) {
    int at = 0;
    while (api->prefix[at] && api->prefix[at] == name[at]) at++;
    if (!api->prefix[at] && name[at] >= 'A' && name[at] <= 'Z') return api;
  }
  return nullptr;
}

Dl_info moduleOf(const void* address) {
  Dl_info module{};
  if (address) dladdr(address, &module);
  return module;
}

bool isOurs(const void* address) {
  static void* const base = moduleOf(reinterpret_cast<void*>(&realSymbol)).dli_fbase;
  return moduleOf(address).dli_fbase == base;
}

/** Looks in a library only if it is loaded. If the name is there, the library stays loaded for good. */
void* loadedSymbol(const char* file, const char* name) {
  void* library = dlopen(file, RTLD_LAZY | RTLD_NOLOAD);
  if (!library) return nullptr;
  void* found = realSymbol(library, name);
  if (found && !isOurs(found)) return found;
  dlclose(library);
  return nullptr;
}

bool isApiLibrary(const char* path) {
  const std::string_view whole = path ? path : "", name = whole.substr(whole.rfind('/') + 1);
  for (const char* start : {"libGL.", "libGLES", "libGLX.", "libEGL.", "libOpenGL.", "libOpenCL."}) {
    if (name.starts_with(start)) return true;
  }
  return false;
}

void* realSymbol(void* library, const char* name) {
  // Not a tail call: RTLD_NEXT counts from the library that holds the return address.
  void* volatile found = realLookup()(library, name);
  return found;
}

void* nextSymbol(const char* name, std::initializer_list<const char*> libraries) {
  void* found = realSymbol(RTLD_NEXT, name);
  for (const char* file : libraries) {
    if (!found) found = loadedSymbol(file, name);
  }
  dlerror();
  return found;
}

}  // namespace carbon

CARBON_EXPORT UNINSTRUMENTED __attribute__((optimize("O2", "optimize-sibling-calls"))) void* dlsym(
    void* library, const char* name) noexcept {
  // A program reaches a plug-in that it has loaded through this.
  if (__atomic_load_n(&carbon::importsWatched, __ATOMIC_RELAXED)) carbon::watchImports();
  if (const carbon::InterceptedApi* api = carbon::apiOf(name)) {
    if (library != RTLD_NEXT) return carbon::intercept(*api, library, name, __builtin_return_address(0));
    const carbon::Served served = carbon::interceptNext(*api, name, __builtin_return_address(0));
    if (served.done) return served.function;
  }
  // This must be a tail call: what dlsym finds depends on the library that it returns to.
  return carbon::realLookup()(library, name);
}

CARBON_EXPORT UNINSTRUMENTED __attribute__((optimize("O2", "optimize-sibling-calls"))) void* dlopen(
    const char* file, int flags) noexcept {
  if (flags & RTLD_DEEPBIND) carbon::expectDeepBinding();
  const bool watched = __atomic_load_n(&carbon::importsWatched, __ATOMIC_RELAXED);
  if (watched && carbon::needsNoSearch(file)) return carbon::openAndWatch(file, flags);
  // This must be a tail call too: the search follows the paths of the library that it returns to.
  return carbon::realOpen()(file, flags);
}
