#include "core/json-text.h"
#include "gles/hooks.h"
#include "recorder/gles/answers.h"
#include "recorder/gles/encoding-rules.h"
#include "recorder/gles/foreign-contexts.h"
#include "recorder/gles/program-access.h"
#include "recorder/gles/validation.h"
#include "recorder/interception/imports.h"
#include "recorder/keep-errno.h"
#include "recorder/settings.h"

namespace carbon::gles {
namespace {

Context* findContext(EGLContext handle) {
  const std::lock_guard lock(eglObjectsMutex);
  for (auto at = allContexts().rbegin(); handle && at != allContexts().rend(); ++at) {
    if ((*at)->handle == handle) return (*at)->destroyed && *at != Context::current ? nullptr : *at;
  }
  return nullptr;
}

EGLenum clientApi(const EGLint* attributes) {
  EGLint version = 1;
  for (; attributes && *attributes != EGL_NONE; attributes += 2) {
    if (*attributes == EGL_CONTEXT_CLIENT_VERSION) version = attributes[1];
  }
  const EGLenum api = driver::eglQueryAPI();
  return api == EGLenum(EGL_OPENGL_ES_API) && version < 2 ? EGL_NONE : api;
}

const char* driverString(GLenum name) { return reinterpret_cast<const char*>(driver::glGetString(name)); }

void prepare(Context& context) {
  Recording::current().addProperties(R"({"glDevice":{"vendor":)" + jsonText(driverString(GL_VENDOR)) +
                                     R"(,"renderer":)" + jsonText(driverString(GL_RENDERER)) + R"(,"version":)" +
                                     jsonText(driverString(GL_VERSION)) + "}}");
  context.features = Features::ofCurrentContext();
  context.answers = answersFor(context.features);
  startValidation(context);
  offerProgramAccess();
}

}  // namespace

std::vector<Context*>& allContexts() {
  static auto& contexts = *new std::vector<Context*>;
  return contexts;
}

bool beginEglCall() {
  if (ApiScope::inside() || !apiEnabled(Api::gles)) return false;
  if (!Recording::current().active()) {
    const KeepErrno keep;
    Recording::current().start();
  }
  // A program that links libGL can call extensions' commands, which the recorder does not export.
  watchImports();
  return true;
}

std::optional<EGLConfigTraits> traitsOf(Record& e, EGLDisplay display, EGLConfig config) {
  if (e.failed || !config) return {};
  return traitsOf(display, config);
}

EGLenum clientApiOf(Record& e, const EGLint* attributes) { return e.failed ? EGL_NONE : clientApi(attributes); }

void encodeImageSource(Record& e, EGLContext owner, EGLenum target, EGLClientBuffer buffer) {
  const Context* context = isGlSource(target) && !e.failed ? findContext(owner) : nullptr;
  if (!context) return e.u32(0);
  const bool isRenderbuffer = target == EGLenum(EGL_GL_RENDERBUFFER);
  e.u32(isRenderbuffer ? 2 : 1);
  e.u64(context->idOf(isRenderbuffer ? Kind::GLRenderbuffer : Kind::GLTexture,
                      GLuint(reinterpret_cast<uintptr_t>(buffer))));
}

void after::eglCreateContext(EGLDisplay display, EGLConfig config, EGLContext share, const EGLint* attributes,
                             EGLContext handle) {
  const EGLenum api = clientApi(attributes);
  if (api != EGLenum(EGL_OPENGL_ES_API))
    return warnOfForeignContext(api == EGLenum(EGL_NONE) ? "OpenGL ES 1" : "desktop OpenGL");
  const Context* shared = findContext(share);
  const std::lock_guard lock(eglObjectsMutex);
  const uint32_t serial = uint32_t(allContexts().size()) + 1;
  allContexts().push_back(
      new Context{display, config, handle, serial, shared ? shared->group : *new ShareGroup{serial}});
}

void after::eglDestroyContext(EGLDisplay, EGLContext handle, EGLBoolean) {
  if (Context* context = findContext(handle)) context->destroyed = true;
}

void after::eglTerminate(EGLDisplay display, EGLBoolean) {
  const std::lock_guard lock(eglObjectsMutex);
  for (Context* context : allContexts()) {
    if (context->display == display) context->destroyed = true;
  }
}

EGLBoolean instead::eglMakeCurrent(EGLDisplay display, EGLSurface draw, EGLSurface read, EGLContext handle,
                                   PFN_eglMakeCurrent real) {
  const EGLBoolean result = real(display, draw, read, handle);
  if (!result) return result;
  Context* const context = Context::current = findContext(handle);
  if (!context) return result;
  context->draw = surfaceState(draw);
  context->read = surfaceState(read);
  context->outsideMayHaveChanged = true;
  if (!context->features.version) prepare(*context);
  noteCurrentSurfaces(*context);
  if (draw && settings().overrideSwapInterval) {
    driver::eglSwapInterval(display, EGLint(*settings().overrideSwapInterval));
    driver::eglGetError();
  }
  return result;
}

void after::eglReleaseThread(EGLBoolean) { Context::current = nullptr; }

EGLBoolean instead::eglSwapInterval(EGLDisplay display, EGLint interval, PFN_eglSwapInterval real) {
  return real(display, EGLint(settings().overrideSwapInterval.value_or(interval)));
}

}  // namespace carbon::gles
