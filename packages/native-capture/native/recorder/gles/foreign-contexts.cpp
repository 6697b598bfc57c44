// Desktop OpenGL and OpenGL ES 1 are not recorded. GLX is intercepted only so that the recorder can say so.
#include "recorder/gles/foreign-contexts.h"

#include <cstring>
#include <string>

#include "recorder/api-scope.h"
#include "recorder/interception/symbols.h"
#include "recorder/log.h"
#include "recorder/unrecorded.h"

namespace carbon::gles {
namespace {

using MakeCurrent = int (*)(void* display, uintptr_t drawable, void* context);
using MakeContextCurrent = int (*)(void* display, uintptr_t draw, uintptr_t read, void* context);

void* realGlx(const char* name) { return nextSymbol(name, {"libGL.so.1", "libGLX.so.0"}); }

void noteGlxContext(void* context) {
  if (context && apiEnabled(Api::gles) && !ApiScope::inside()) warnOfForeignContext("GLX");
}

}  // namespace

CARBON_EXPORT int glXMakeCurrent(void* display, uintptr_t drawable, void* context) {
  noteGlxContext(context);
  return reinterpret_cast<MakeCurrent>(realGlx("glXMakeCurrent"))(display, drawable, context);
}

CARBON_EXPORT int glXMakeContextCurrent(void* display, uintptr_t draw, uintptr_t read, void* context) {
  noteGlxContext(context);
  return reinterpret_cast<MakeContextCurrent>(realGlx("glXMakeContextCurrent"))(display, draw, read, context);
}

void* substituteGlx(const char* name, void* found) {
  const auto is = [&](const char* wanted) { return !strcmp(name, wanted) && found == realGlx(name); };
  if (is("glXMakeCurrent")) return reinterpret_cast<void*>(glXMakeCurrent);
  return is("glXMakeContextCurrent") ? reinterpret_cast<void*>(glXMakeContextCurrent) : found;
}

void warnOfForeignContext(const char* api) {
  static std::atomic<bool> said;
  if (said.exchange(true)) return;
  logWarning(
      std::string("the program uses a context of ") + api +
      ", whose calls are not recorded: Carbon records OpenGL ES 2.0 to 3.2 through EGL. Zink turns them into "
      "Vulkan calls, which it records: set MESA_LOADER_DRIVER_OVERRIDE=zink GALLIUM_DRIVER=zink, and add --api vulkan");
  noteUnrecorded(std::string("draws through ") + api + ", which is recorded only as Vulkan, on Zink");
}

}  // namespace carbon::gles
