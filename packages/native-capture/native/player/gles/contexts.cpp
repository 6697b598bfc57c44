#include "gles/overrides.h"

namespace carbon::gles {
namespace {

template <class Object>
std::shared_ptr<Object> existing(const std::map<uint64_t, std::shared_ptr<Object>>& objects, void* id,
                                 const char* kind) {
  const auto found = objects.find(Decoding::idOf(id));
  if (id && found == objects.end()) throw CallError(std::string("its ") + kind + " does not exist");
  return id ? found->second : nullptr;
}

/** The attributes that change what calls do. The rest are hints, which this driver might refuse. */
std::vector<EGLint> contextAttributes(const Display& display, const EGLint* given) {
  std::vector<EGLint> kept;
  for (; *given != EGL_NONE; given += 2) {
    const bool version = *given == EGL_CONTEXT_MAJOR_VERSION || *given == EGL_CONTEXT_MINOR_VERSION;
    const bool robust = *given == EGL_CONTEXT_OPENGL_ROBUST_ACCESS || *given == EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT;
    if (version || (robust && display.has("EGL_EXT_create_context_robustness")))
      kept.insert(kept.end(), given, given + 2);
  }
  kept.push_back(EGL_NONE);
  return kept;
}

}  // namespace

void instead::eglCreateContext(Decoding& d, EGLDisplay dpy, EGLConfig, EGLContext shareId, const EGLint* attributes,
                               const std::optional<EGLConfigTraits>& traits, EGLenum api, uint64_t id) {
  Player& player = d.player;
  if (api != EGLenum(EGL_OPENGL_ES_API)) {
    player.contexts[id] = nullptr;
    return d.session.warn(
        "the program made a context for an API other than OpenGL ES 2 or 3, whose calls are not recorded");
  }
  const std::shared_ptr<Context> share = existing(player.contexts, shareId, "share context");
  Display& display = player.display(traits);
  const EGLContext handle =
      driver::eglCreateContext(display.handle, display.configLike(traits), share ? share->handle : nullptr,
                               contextAttributes(display, attributes).data());
  succeeded(handle, "create a context of the recorded OpenGL ES version");
  ShareGroup& group = share ? share->group : *player.groups.emplace_back(new ShareGroup);
  player.contexts[id].reset(new Context{display.handle, handle, group});
  player.displayOf[id] = dpy;
  group.contexts.push_back(player.contexts[id]);
}

void instead::eglDestroyContext(Decoding& d, EGLDisplay, EGLContext id, EGLBoolean) {
  d.player.contexts.erase(Decoding::idOf(id));
  d.player.displayOf.erase(Decoding::idOf(id));
}

void instead::eglMakeCurrent(Decoding& d, EGLDisplay, EGLSurface draw, EGLSurface read, EGLContext id, EGLBoolean) {
  Player& player = d.player;
  const std::shared_ptr<Context> context = existing(player.contexts, id, "context");
  if (!context) return player.makeCurrent({});
  player.makeCurrent({context, existing(player.surfaces, draw, "surface"), existing(player.surfaces, read, "surface")});
}

void instead::eglReleaseThread(Decoding& d, EGLBoolean) { d.player.makeCurrent({}); }

void instead::eglTerminate(Decoding& d, EGLDisplay dpy, EGLBoolean) {
  std::erase_if(d.player.displayOf, [&](const auto& entry) {
    return entry.second == dpy && d.player.contexts.erase(entry.first) + d.player.surfaces.erase(entry.first);
  });
}

}  // namespace carbon::gles
