// Programs that reach the commands in other ways than by linking libGLESv2. Each way draws a tile of its own.
#include <dlfcn.h>

#include "drawing.h"

using LookUp = void* (*)(const char* name);

static void* library(const char* file) {
  void* loaded = dlopen(file, RTLD_NOW | RTLD_LOCAL);
  CHECK(loaded);
  return loaded;
}

CASE(lookedUp, "looked-up", "") {
  void *gles = library("libGLESv2.so.2"), *gl = library("libGL.so.1");
  const auto inEgl = LookUp(dlsym(library("libEGL.so.1"), "eglGetProcAddress"));
  const auto inGlx = LookUp(dlsym(gl, "glXGetProcAddressARB"));
  void* const beforeAnyContext = inGlx("glDrawArrays");
  Stage stage;
  // A loader asks for far more than it will call.
  for (int at = 0; at < 600; at++) inEgl(("glUnused" + std::to_string(at)).c_str());
  void* const routes[] = {
      dlsym(gles, "glDrawArrays"),
      dlsym(gl, "glDrawArrays"),
      dlsym(library("libOpenGL.so.0"), "glDrawArrays"),
      dlsym(RTLD_DEFAULT, "glDrawArrays"),
      dlsym(RTLD_NEXT, "glDrawArrays"),
      inEgl("glDrawArrays"),
      beforeAnyContext,
      LookUp(dlsym(library("libGLX.so.0"), "glXGetProcAddress"))("glDrawArrays"),
      LookUp(inGlx("glXGetProcAddress"))("glDrawArrays"),
      dlsym(gl, "glDrawArraysEXT"),
      inEgl("glDrawArraysEXT"),
      inGlx("glDrawArraysEXT"),
  };
  CHECK(!dlsym(gles, "glNoSuchFunction") && dlerror() && !dlerror());
  CHECK(!dlsym(RTLD_NEXT, "glNoSuchFunction") && dlerror() && !dlerror());
  // These libraries give their symbols no versions, so this is no way past the recorder.
  for (void* each : {gles, gl, library("libEGL.so.1")})
    CHECK(!dlvsym(each, "glDrawArrays", "GLIBC_2.2.5") && !dlvsym(each, "eglSwapBuffers", "GLIBC_2.2.5"));
  glUseProgram(newProgram(kCover, "void main() { color = vec4(uv, 1, 1); }"));
  stage.frames([&](int frame) {
    clear(frame);
    for (int at = 0; void* route : routes) useTile(at++), PFNGLDRAWARRAYSPROC(route)(GL_TRIANGLES, 0, 3);
  });
}

static bool (*drawTriangle)(int way);
extern "C" __attribute__((visibility("default"))) void registerPlugIn(bool (*draw)(int way)) { drawTriangle = draw; }

static void drawInPlugIn(int flags) {
  Stage stage;
  glUseProgram(newProgram(kCover, "void main() { color = vec4(uv, 1, 1); }"));
  CHECK(dlopen(PLUG_IN, flags) && drawTriangle);
  stage.frames([&](int frame) {
    clear(frame);
    for (int way = 0; useTile(way), drawTriangle(way);) way++;
  });
}

CASE(plugIn, "plug-in", "probe") { drawInPlugIn(RTLD_LAZY); }
CASE(deepPlugIn, "deep-plug-in", "probe") { drawInPlugIn(RTLD_NOW | RTLD_DEEPBIND); }
CASE(lazyDeepPlugIn, "lazy-deep-plug-in", "probe") { drawInPlugIn(RTLD_LAZY | RTLD_DEEPBIND); }
