// Finds the real functions, and puts the recorder's in their place for programs that look them up.
#include "recorder/gles/host-libraries.h"

#include <dlfcn.h>

#include <cstring>

#include "gles/hooks.h"
#include "recorder/interception/symbols.h"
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
  const EntryPoint* entry = ApiScope::inside() ? nullptr : findEntryPoint(name);
  if (!entry || !apiEnabled(Api::gles)) return found;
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

using MakeCurrent = int (*)(void* display, uintptr_t drawable, void* context);
using MakeContextCurrent = int (*)(void* display, uintptr_t draw, uintptr_t read, void* context);

template <class Pointer>
Pointer glxFunction(const char* name, void* context) {
  if (context && apiEnabled(Api::gles) && !ApiScope::inside()) warnOfForeignContext("GLX");
  return reinterpret_cast<Pointer>(nextSymbol(name, {"libGL.so.1", "libGLX.so.0"}));
}

}  // namespace

CARBON_EXPORT int glXMakeCurrent(void* display, uintptr_t drawable, void* context) {
  return glxFunction<MakeCurrent>("glXMakeCurrent", context)(display, drawable, context);
}

CARBON_EXPORT int glXMakeContextCurrent(void* display, uintptr_t draw, uintptr_t read, void* context) {
  return glxFunction<MakeContextCurrent>("glXMakeContextCurrent", context)(display, draw, read, context);
}

static void* substituteGl(const char* name, void* found, void* library) {
  if (!strcmp(name, "glXMakeCurrent") && found == nextSymbol(name, {"libGL.so.1", "libGLX.so.0"})) {
    return reinterpret_cast<void*>(glXMakeCurrent);
  }
  if (!strcmp(name, "glXMakeContextCurrent") && found == nextSymbol(name, {"libGL.so.1", "libGLX.so.0"})) {
    return reinterpret_cast<void*>(glXMakeContextCurrent);
  }
  return substitute(name, found, library);
}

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

void warnOfForeignContext(const char* api) {
  static std::atomic<bool> said;
  if (said.exchange(true)) return;
  logWarning(std::string("the program uses a context of ") + api +
             ", whose calls are not recorded: Carbon records OpenGL ES 2.0 to 3.2 through EGL");
}

}  // namespace carbon::gles
