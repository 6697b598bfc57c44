// A library that links libGL, which exports the commands of extensions and of desktop OpenGL too.
#include <dlfcn.h>

using DrawArrays = void(unsigned mode, int first, int count);
extern "C" DrawArrays glDrawArrays, glDrawArraysEXT;
extern "C" void glDrawArraysInstancedEXT(unsigned mode, int first, int count, int instances);
extern "C" void glDrawArraysInstanced(unsigned mode, int first, int count, int instances);

/** Libraries keep what they look up under the command's own name, so the recorder must not export such a name. */
void* glEGLImageTargetTexture2DOES;

static auto* volatile inTable = glDrawArraysInstanced;

/** Draws a triangle in one of several ways. Returns false when there are no more. */
static bool drawTriangle(int way) {
  constexpr unsigned kTriangles = 4;
  const auto draw = [](void* function) { reinterpret_cast<DrawArrays*>(function)(kTriangles, 0, 3); };
  glEGLImageTargetTexture2DOES = &way;
  if (way == 0) glDrawArrays(kTriangles, 0, 3);
  if (way == 1) glDrawArraysEXT(kTriangles, 0, 3);
  if (way == 2) glDrawArraysInstancedEXT(kTriangles, 0, 3, 1);
  if (way == 3) inTable(kTriangles, 0, 3, 1);
  if (way == 4) draw(dlsym(RTLD_NEXT, "glDrawArrays"));
  if (way == 5) draw(dlsym(RTLD_DEFAULT, "glDrawArrays"));
  if (way == 6) draw(dlsym(dlopen("libGLESv2.so.2", RTLD_LAZY), "glDrawArrays"));
  glEGLImageTargetTexture2DOES = nullptr;
  return way < 7;
}

extern "C" void registerPlugIn(bool (*draw)(int way));
__attribute__((constructor)) static void handOver() { registerPlugIn(drawTriangle); }
