// Finds the real functions, and puts the recorder's in their place for programs that look them up.
#include <dlfcn.h>

#include <cstring>

#include "gles/hooks.h"
#include "recorder/gles/foreign-contexts.h"
#include "recorder/gles/keep-egl-error.h"
#include "recorder/gles/unknown-calls.h"
#include "recorder/interception/modules.h"
#include "recorder/keep-errno.h"
#include "recorder/log.h"
#include "recorder/settings.h"

namespace carbon::gles {
namespace {

/** The EGL library that the program loaded for itself, which need not be the system's. */
std::atomic<void*> programsEgl = nullptr;

bool isEgl(const char* name) { return name[0] == 'e'; }

void* openChosen(const std::string& path, const char* option) {
  if (path.empty()) return nullptr;
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (!library)
    logWarning(std::string(option) + " cannot be loaded, so the program's own library is used: " + dlerror());
  return library;
}

void* fromChosenLibrary(const char* name) {
  static void* const egl = openChosen(settings().hostLibraryEgl, "hostLibrary.egl");
  static void* const gles = openChosen(settings().hostLibraryGlesv2, "hostLibrary.glesv2");
  void* library = isEgl(name) ? egl : gles;
  void* found = library ? realSymbol(library, name) : nullptr;
  dlerror();
  return found;
}

/** Keeps the library of `function` loaded for good, and returns it. */
void* pin(void* function) {
  Dl_info module;
  return dladdr(function, &module) ? dlopen(module.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : nullptr;
}

void* fromProgramsLibrary(const char* name) {
  if (!isEgl(name)) return nextSymbol(name, {"libGLESv2.so.2", "libOpenGL.so.0", "libGL.so.1"});
  void* found = programsEgl ? realSymbol(programsEgl, name) : nullptr;
  return found ? found : nextSymbol(name, {"libEGL.so.1"});
}

void* substitute(const char* name, void* found, void*) {
  if (ApiScope::inside()) return found;
  const EntryPoint* entry = findEntryPoint(name);
  // Any library may have a symbol whose name only looks like a command's.
  if (!(entry || isInApiLibrary(found)) || !apiEnabled(Api::gles)) return found;
  if (!entry) return unknownEntryPoint(name, found);
  if (isEgl(name)) {
    // One EGL is recorded: a second is likely to be layered over the first, or under it.
    void* const library = pin(found);
    if (void* first = nullptr; !programsEgl.compare_exchange_strong(first, library) && first != library) return found;
  }
  if (!entry->real->address && !fromChosenLibrary(name)) {
    static std::atomic<void*> pinned = nullptr;
    if (!pinned && !isEgl(name)) pinned = pin(found);
    entry->real->address = found;
  }
  return entry->function;
}

void* substituteGl(const char* name, void* found, void* library);

/** GLX's lookup needs no context of GLX, and what it gives serves a context of EGL too. */
void* lookUpInGlx(const char* function, const char* name) {
  const KeepErrno keep;
  void* const real = nextSymbol(function, {"libGL.so.1", "libGLX.so.0"});
  void* const found = real ? reinterpret_cast<void* (*)(const char*)>(real)(name) : nullptr;
  if (!found || !std::string_view(name).starts_with("gl") || ApiScope::inside() || !apiEnabled(Api::gles)) return found;
  // A command that no library exports lies in memory that belongs to none.
  return name[2] == 'X' || findEntryPoint(name) ? substituteGl(name, found, nullptr) : unknownEntryPoint(name, found);
}

}  // namespace

CARBON_EXPORT void* glXGetProcAddress(const char* name) { return lookUpInGlx("glXGetProcAddress", name); }
CARBON_EXPORT void* glXGetProcAddressARB(const char* name) { return lookUpInGlx("glXGetProcAddressARB", name); }

namespace {

void* substituteGl(const char* name, void* found, void* library) {
  const std::string_view text = name;
  if (!text.starts_with("glX")) return substitute(name, found, library);
  if (!text.starts_with("glXGetProcAddress")) return substituteGlx(name, found);
  // The recorder's own goes to the system's GLX, which a program's private one must not be taken for.
  const auto isSystems = [&](const char* file) { return found == loadedSymbol(file, name); };
  if (!isSystems("libGL.so.1") && !isSystems("libGLX.so.0")) return found;
  return reinterpret_cast<void*>(text.ends_with("ARB") ? glXGetProcAddressARB : glXGetProcAddress);
}

}  // namespace

CARBON_INTERCEPT(egl, substitute);
CARBON_INTERCEPT(gl, substituteGl);

void* resolveFunction(const char* name) {
  const KeepErrno keepErrno;
  void* found = fromChosenLibrary(name);
  // A GL function that the program did not link must come from the EGL that made its context.
  if (!found && (isEgl(name) || !programsEgl)) found = fromProgramsLibrary(name);
  if (found || !strcmp(name, "eglGetProcAddress") || !strcmp(name, "eglGetError")) return found;
  if (!driver::eglGetProcAddress.get()) return fromProgramsLibrary(name);
  const KeepEglError keep;
  return driver::eglGetProcAddress(name);
}

void* instead::eglGetProcAddress(const char* name, PFN_eglGetProcAddress real) {
  void* found = real(name);
  if (!found) return nullptr;
  const EntryPoint* entry = findEntryPoint(name);
  return entry ? entry->function : unknownEntryPoint(name, found);
}

EGLint instead::eglGetError(PFN_eglGetError real) {
  const EGLint error = real();
  const EGLint kept = KeepEglError::take();
  return kept == EGL_SUCCESS ? error : kept;
}

}  // namespace carbon::gles
