// Lets the player's half read a live range's contents back from inside the program.
#include "recorder/gles/program-access.h"

#include "core/gles/program-access.h"
#include "recorder/gles/context.h"
#include "recorder/gles/keep-egl-error.h"
#include "recorder/live/program-host.h"

namespace carbon::gles {
namespace {

class Access final : public ProgramAccess {
 public:
  void* function(const char* name) override { return resolveFunction(name); }

  ContextAccess contextOf(uint64_t id, uint64_t handle) override {
    // The player is about to make EGL calls of its own.
    const KeepEglError keep;
    const auto surface =
        eglIdOf(Kind::EGLSurface, EGLSurface(handle)) == id ? surfaceState(EGLSurface(handle)) : nullptr;
    // Reading a window fixes its size for the next frame, so a resize before that frame's first draw would come late.
    // One that the program clears has a short history, which serves as well.
    if (surface && surface->clearedLastFrame) return {};
    const auto reaches = [&](const Context* context) {
      if (!context || (context->destroyed && context != Context::current)) return false;
      const auto has = [&](Kind kind) { return context->idOf(kind, GLuint(handle)) == id; };
      return surface ? surface->user == context
                     : has(Kind::GLBuffer) || has(Kind::GLTexture) || has(Kind::GLRenderbuffer) || has(Kind::GLQuery);
    };
    const std::lock_guard lock(eglObjectsMutex);
    const Context* found = reaches(Context::current) ? Context::current : nullptr;
    for (const Context* context : allContexts()) {
      if (!found && reaches(context)) found = context;
    }
    return found ? ContextAccess{found->display, found->config, found->handle} : ContextAccess{};
  }
};

}  // namespace

void offerProgramAccess() {
  static std::once_flag once;
  std::call_once(once, [] { offerAccess("gles", static_cast<ProgramAccess*>(new Access)); });
}

}  // namespace carbon::gles
