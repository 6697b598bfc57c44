#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES2/gl2.h>

#include "stage.h"

/** OpenCL works out a colour, and OpenGL ES clears to it. */
static const Case twoApis("two-apis", [](Stage& stage) {
  const EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
  const EGLint wanted[] = {
      EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_ALPHA_SIZE, 8, EGL_RED_SIZE, 8,
      EGL_NONE};
  const EGLint size[] = {EGL_WIDTH, 8, EGL_HEIGHT, 8, EGL_NONE}, version[] = {EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE};
  EGLConfig config;
  EGLint count;
  expect(eglInitialize(display, nullptr, nullptr) && eglChooseConfig(display, wanted, &config, 1, &count) && count);
  const EGLSurface surface = eglCreatePbufferSurface(display, config, size);
  expect(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, nullptr, version)));

  Words state = noise(1);
  const cl_mem target = stage.buffer(state), source = stage.buffer(noise(2));
  const cl_kernel kernel = stage.kernel("stir");
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    stage.stir(kernel, target, source, frame);
    stir(state, noise(2), frame);
    const uint32_t red = stage.read(target)[0] & 255;
    glClearColor(float(red) / 255, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    Words pixel(1);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel.data());
    stage.report(pixel, {state[0] & 255});
    expect(eglSwapBuffers(display, surface));
  }
});
