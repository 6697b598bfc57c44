#include <barrier>
#include <thread>

#include "drawing.h"

/** Two threads fill textures for the main one, while a third works on names of its own in an unshared context. */
CASE(threads, "threads", "") {
  Stage stage;
  const Viewer viewer;
  GLuint made[2] = {};
  Pixel unshared{};
  int current = 0;
  std::barrier turn(4);
  const auto work = [&](int index) {
    const EGLSurface surface = index ? stage.newPbuffer() : EGL_NO_SURFACE;
    CHECK(
        eglMakeCurrent(stage.display, surface, surface, stage.newContext(index < 2 ? stage.context : EGL_NO_CONTEXT)));
    for (turn.arrive_and_wait(); current >= 0; turn.arrive_and_wait()) {
      for (int churn = 0; churn < 20; churn++) {
        const GLuint brief = newTexture();
        glDeleteTextures(1, &brief);
      }
      const GLuint texture = newImage(GL_RGBA8);
      fillWithNoise(10 * current + index);
      if (index == 2) {
        const GLuint framebuffer = newFramebuffer(texture);
        unshared = pixelAt(0, 0);
        glDeleteFramebuffers(1, &framebuffer);
      } else {
        made[index] = texture;
      }
      glFinish();
      turn.arrive_and_wait();
    }
    eglReleaseThread();
  };
  std::jthread workers[] = {std::jthread(work, 0), std::jthread(work, 1), std::jthread(work, 2)};
  GLuint old[2] = {};
  stage.frames([&](int frame) {
    current = frame;
    turn.arrive_and_wait();
    turn.arrive_and_wait();
    CHECK(unshared[0] == noise(10 * frame + 2, 1)[0]);
    clear(frame);
    for (int at = 0; at < 2; at++) viewer.show(made[at], at), viewer.show(old[at], 2 + at);
    glDeleteTextures(2, old);
    memcpy(old, made, sizeof old);
  });
  current = -1;
  turn.arrive_and_wait();
}

/** Each context keeps its own bindings, and one of them has a texture bound that the other deleted. */
CASE(contextBindings, "context-bindings", "") {
  Stage stage;
  const EGLContext contexts[] = {stage.context, stage.newContext(stage.context), stage.newContext(EGL_NO_CONTEXT)};
  const auto use = [&](int index) {
    CHECK(eglMakeCurrent(stage.display, stage.surface, stage.surface, contexts[index]));
  };
  GLuint textures[3];
  for (int at = 0; at < 3; at++) {
    use(at);
    textures[at] = newImage(GL_RGBA8);
    fillWithNoise(at);
    Viewer().show(textures[at], at * 5);
  }
  use(0);
  glDeleteTextures(1, &textures[1]);
  stage.frames([&](int frame) {
    clear(frame);
    for (const int at : {1, 2, 0}) use(at), cover(), glFinish();
  });
}

CASE(surfaceless, "surfaceless", "") {
  Stage stage(Stage::surfaceless);
  newFramebuffer(newImage(GL_RGBA8, kSize));
  glViewport(0, 0, kSize, kSize);
  glUseProgram(newProgram(kCover, "uniform float k; void main() { color = vec4(uv, k, 1); }"));
  stage.frames([&](int frame) { clear(0), glUniform1f(0, frame % 8 / 8.f), cover(); });
}

CASE(resize, "resize", "") {
  Stage stage(Stage::window);
  glUseProgram(newProgram(kCover, "void main() { color = vec4(uv, 0, 1); }"));
  stage.frames([&](int frame) {
    if (frame == 2 || frame == 4) stage.resizeWindow(200 / frame, 20 * frame);
    // The viewport stays as the first size set it.
    glScissor(0, 0, 30, 30), clear(frame);
    glEnable(GL_SCISSOR_TEST), cover(), glDisable(GL_SCISSOR_TEST);
  });
}

CASE(foreignContexts, "foreign-contexts", "probe") {
  Stage stage;
  for (int round = 0; round < 2; round++) {
    eglBindAPI(EGL_OPENGL_API);
    CHECK(eglMakeCurrent(stage.display, stage.surface, stage.surface, stage.newContext(EGL_NO_CONTEXT)));
    CHECK(!strstr(reinterpret_cast<const char*>(glGetString(GL_VERSION)), " ES"));
    glLineWidth(3);
  }
  eglBindAPI(EGL_OPENGL_ES_API);
  CHECK(eglMakeCurrent(stage.display, stage.surface, stage.surface, stage.context));
  const Viewer viewer;
  stage.frames([&](int frame) { clear(frame), viewer.show(0, 1); });
}
