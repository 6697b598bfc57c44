// Programs whose pictures depend on the size and the config of their surfaces.
#include <thread>

#include "drawing.h"

/** Its edges slope, so that they show multisampling, and its corners show the viewport. */
static void useSlopes() {
  glUseProgram(newProgram(R"(out vec2 uv; uniform float turn;
      void main() { uv = vec2(0); float a = turn + 2.1 * float(gl_VertexID); gl_Position = vec4(.9 * sin(a), .9 * cos(a), 0, 1); })",
                          "void main() { color = vec4(.8, .3, .6, 1); }"));
}
static void drawSlopes(int frame) { glUniform1f(0, .3f * frame), glDrawArrays(GL_TRIANGLES, 0, 3); }
static void clearToBlue() { glClearColor(.1, .2, .9, 1), glClear(GL_COLOR_BUFFER_BIT); }

/** Mesa pads a buffer to 64 pixels, and a larger window would show the padding. */
CASE(resizedAnyTime, "resized-any-time", "probe") {
  Stage stage(Stage::window);
  // Before a context is first current, which sets its viewport, and then again before it draws.
  CHECK(eglMakeCurrent(stage.display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
  CHECK(eglDestroySurface(stage.display, stage.surface));
  stage.surface = eglCreateWindowSurface(stage.display, stage.config, stage.drawable, nullptr);
  stage.resizeWindow(128, 64);
  CHECK(eglMakeCurrent(stage.display, stage.surface, stage.surface, stage.newContext(EGL_NO_CONTEXT)));
  stage.resizeWindow(140, 72);
  useSlopes();
  const auto askForSize = [&] {
    EGLint width;
    eglQuerySurface(stage.display, stage.surface, EGL_WIDTH, &width);
  };
  const GLuint offscreen = newFramebuffer(newImage(GL_RGBA8));
  stage.showFrames([&](int frame) {
    if (frame == 2) stage.resizeWindow(96, 88);
    glBindFramebuffer(GL_FRAMEBUFFER, offscreen), clear(frame);
    if (frame == 4) stage.resizeWindow(64, 90);
    // Until it is asked, Mesa 25 shows no more rows than the window had before it grew.
    if (frame > 0) askForSize();
    glBindFramebuffer(GL_FRAMEBUFFER, 0), clearToBlue();
    if (frame == 3) stage.resizeWindow(40, 60);
    // Mesa 25 resizes the buffers when it is asked for the size, even in the middle of a frame.
    if (frame == 5) stage.resizeWindow(100, 50), askForSize(), clearToBlue();
    drawSlopes(frame);
  });
}

static void showMultisampled(bool srgb) {
  Stage stage(Stage::window, 4, srgb);
  useSlopes();
  // Neither may hinder the resolve of a grab, which must leave them as they are.
  glScissor(0, 0, 50, 50);
  stage.showFrames([&](int frame) {
    CHECK(glIsEnabled(GL_SCISSOR_TEST) == (frame > 0) && glIsEnabled(GL_RASTERIZER_DISCARD) == (frame > 0));
    glDisable(GL_SCISSOR_TEST), glDisable(GL_RASTERIZER_DISCARD);
    if (frame == 4) stage.resizeWindow(72, 56);
    clearToBlue(), drawSlopes(frame);
    glEnable(GL_SCISSOR_TEST), glEnable(GL_RASTERIZER_DISCARD);
  });
}

CASE(multisampledWindow, "multisampled-window", "probe") { showMultisampled(false); }
CASE(multisampledSrgbWindow, "multisampled-srgb-window", "probe") { showMultisampled(true); }

CASE(preservedWindow, "preserved-window", "probe") {
  Stage stage(Stage::window);
  CHECK(eglMakeCurrent(stage.display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
  CHECK(eglDestroySurface(stage.display, stage.surface));
  const EGLint attributes[] = {EGL_RENDER_BUFFER, EGL_SINGLE_BUFFER, EGL_NONE};
  stage.surface = eglCreateWindowSurface(stage.display, stage.config, stage.drawable, attributes);
  CHECK(eglSurfaceAttrib(stage.display, stage.surface, EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED));
  CHECK(eglMakeCurrent(stage.display, stage.surface, stage.surface, stage.context));
  useSlopes();
  stage.showFrames([&](int frame) {
    if (frame == 2) stage.resizeWindow(72, 56);
    if (frame == 0 || frame == 2) clearToBlue();
    drawSlopes(frame);
  });
}

/** Shows a frame on a pbuffer of each config that has 16 bits of depth and these attributes. */
static void showOnPbuffers(EGLDisplay display, EGLint name, EGLint value, bool multisampled) {
  CHECK(eglInitialize(display, nullptr, nullptr));
  const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, name, value, EGL_NONE};
  const EGLint size[] = {EGL_WIDTH, kSize, EGL_HEIGHT, kSize, EGL_NONE},
               version[] = {EGL_CONTEXT_CLIENT_VERSION, 3, EGL_NONE};
  EGLConfig configs[512];
  EGLint count = 0;
  CHECK(eglChooseConfig(display, wanted, configs, std::size(configs), &count));
  for (int at = 0; at < count; at++) {
    EGLint depth = 0, samples = 0;
    eglGetConfigAttrib(display, configs[at], EGL_DEPTH_SIZE, &depth);
    eglGetConfigAttrib(display, configs[at], EGL_SAMPLES, &samples);
    if (depth != 16 || (samples && !multisampled)) continue;
    const EGLSurface surface = eglCreatePbufferSurface(display, configs[at], size);
    CHECK(eglMakeCurrent(display, surface, surface, eglCreateContext(display, configs[at], EGL_NO_CONTEXT, version)));
    useSlopes(), clearToBlue(), drawSlopes(at);
    CHECK(eglSwapBuffers(display, surface) && glGetError() == GL_NO_ERROR);
  }
}

// Mesa has floating-point configs only on the surfaceless platform, where its later versions cannot multisample.
CASE(fixedPointConfigs, "fixed-point-configs", "probe") {
  EXTENSION(eglQueryDevicesEXT, EGLQUERYDEVICESEXT);
  EGLDeviceEXT devices[16];
  EGLint count = 0;
  CHECK(eglQueryDevicesEXT(std::size(devices), devices, &count));
  // The software device comes last.
  showOnPbuffers(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[count - 1], nullptr), EGL_RED_SIZE, 1, true);
}

CASE(floatingPointConfigs, "floating-point-configs", "probe") {
  showOnPbuffers(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr), EGL_COLOR_COMPONENT_TYPE_EXT,
                 EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT, false);
}

/** Three threads swap as fast as they can. The width of a surface tells whose it is. */
CASE(swappingThreads, "swapping-threads", "probe") {
  Stage stage;
  const auto work = [&](int index) {
    const EGLint size[] = {EGL_WIDTH, 16 + index, EGL_HEIGHT, 16, EGL_NONE};
    const EGLSurface surface = eglCreatePbufferSurface(stage.display, stage.config, size);
    CHECK(eglMakeCurrent(stage.display, surface, surface, stage.newContext(EGL_NO_CONTEXT)));
    // A swap that fails shows nothing, so it must leave no grab.
    CHECK(!eglSwapBuffers(stage.display, stage.surface));
    for (int frame = 0; frame < 100; frame++) {
      glClearColor(frame / 255.f, index / 255.f, 0, 1), glClear(GL_COLOR_BUFFER_BIT);
      CHECK(eglSwapBuffers(stage.display, surface));
    }
    eglReleaseThread();
  };
  const std::jthread workers[] = {std::jthread(work, 0), std::jthread(work, 1), std::jthread(work, 2)};
}
