#include <thread>

#include "drawing.h"

/** After each way to learn that work is done, it reads what that work wrote to a mapping, and overwrites its input. */
CASE(everyWait, "every-wait", "") {
  Stage stage;
  EXTENSION(glBufferStorageEXT, GLBUFFERSTORAGEEXT);
  EXTENSION(eglGetSyncAttribKHR, EGLGETSYNCATTRIBKHR);
  EXTENSION(glGetQueryObjectui64vEXT, GLGETQUERYOBJECTUI64VEXT);
  const GLuint program = glCreateProgram();
  glAttachShader(program, compile(GL_COMPUTE_SHADER, R"(layout(local_size_x = 1) in;
    layout(std430, binding = 0) buffer Words { uint given, made[16]; }; void main() { made[given % 16u] = 3u * given; })"));
  link(program);
  const GLuint viewer =
      newProgram(kCover, R"(layout(std430, binding = 0) readonly buffer Words { uint given, made[16]; };
    uniform int slot; void main() { color = vec4(uv, float((slot < 0 ? given : made[slot]) % 256u) / 255., 1); })");
  const GLbitfield flags = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT_EXT | GL_MAP_COHERENT_BIT_EXT;
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, generate(glGenBuffers));
  glBufferStorageEXT(GL_SHADER_STORAGE_BUFFER, 68, nullptr, flags);
  auto* words = static_cast<volatile uint32_t*>(glMapBufferRange(GL_SHADER_STORAGE_BUFFER, 0, 68, flags));
  const GLuint query = generate(glGenQueries);
  const EGLContext unshared = stage.newContext(EGL_NO_CONTEXT);
  newBuffer(GL_COPY_READ_BUFFER, 4);

  const auto fenced = [&](std::function<void(EGLSync)> wait) {
    return [&, wait] {
      const EGLSync sync = eglCreateSync(stage.display, EGL_SYNC_FENCE, nullptr);
      glFlush();
      wait(sync);
      eglDestroySync(stage.display, sync);
    };
  };
  const auto await = [&](EGLSync sync) {
    CHECK(eglClientWaitSync(stage.display, sync, 0, EGL_FOREVER) == EGL_CONDITION_SATISFIED);
  };
  const auto poll = [&](EGLSync sync) {
    for (EGLAttrib status = 0; status != EGL_SIGNALED;) eglGetSyncAttrib(stage.display, sync, EGL_SYNC_STATUS, &status);
  };
  const auto count = [&] { glBeginQuery(GL_ANY_SAMPLES_PASSED, query), cover(), glEndQuery(GL_ANY_SAMPLES_PASSED); };
  const std::function<void()> ways[] = {
      fenced(poll),
      fenced([&](EGLSync sync) {
        for (EGLint status = 0; status != EGL_SIGNALED;)
          eglGetSyncAttribKHR(stage.display, sync, EGL_SYNC_STATUS, &status);
      }),
      fenced([&](EGLSync sync) { std::jthread(await, sync); }),
      fenced([&](EGLSync sync) { std::jthread(poll, sync); }),
      [&] {
        const GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        glFlush();
        for (GLint status = 0; status != GL_SIGNALED;) glGetSynciv(sync, GL_SYNC_STATUS, 1, nullptr, &status);
        glDeleteSync(sync);
      },
      [&] {
        count(), glFlush();
        for (GLuint done = 0; !done;) glGetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &done);
      },
      [&] {
        GLuint64 result;
        count(), glGetQueryObjectui64vEXT(query, GL_QUERY_RESULT, &result);
      },
      [&] { pixelAt(0, 0); },
      [&] { glFinish(); },
      // On llvmpipe the last four do not wait for a draw, though a dispatch is done by then.
      fenced([&](EGLSync sync) {
        std::jthread([&] {
          CHECK(eglMakeCurrent(stage.display, EGL_NO_SURFACE, EGL_NO_SURFACE, unshared));
          CHECK(eglWaitSync(stage.display, sync, 0));
          glFinish(), eglReleaseThread();
        });
      }),
      [&] {
        glCopyBufferSubData(GL_SHADER_STORAGE_BUFFER, GL_COPY_READ_BUFFER, 4, 0, 4);
        glMapBufferRange(GL_COPY_READ_BUFFER, 0, 4, GL_MAP_READ_BIT), glUnmapBuffer(GL_COPY_READ_BUFFER);
      },
      [&] { eglWaitClient(); },
      [&] { eglWaitGL(); },
  };
  uint32_t given = 0;
  stage.frames([&](int frame) {
    clear(frame);
    for (int tile = 0; const auto& wait : ways) {
      words[0] = ++given;
      glUseProgram(program), glDispatchCompute(1, 1, 1), glMemoryBarrier(GL_ALL_BARRIER_BITS);
      glUseProgram(viewer), glUniform1i(0, tile < std::ssize(ways) - 4 ? -1 : given % 16), useTile(tile++), cover();
      wait();
      CHECK(words[1 + given % 16] == 3 * given);
    }
  });
}

/** Contexts that share nothing but an EGL image take turns with it, and only eglWaitSync orders them. */
CASE(imageAcrossContexts, "image-across-contexts", "") {
  Stage stage;
  EXTENSION(glEGLImageTargetTexture2DOES, GLEGLIMAGETARGETTEXTURE2DOES);
  const EGLContext producer = stage.newContext(EGL_NO_CONTEXT);
  const auto use = [&](EGLContext context) {
    const EGLSurface surface = context == producer ? EGL_NO_SURFACE : stage.surface;
    const EGLSync sync = eglCreateSync(stage.display, EGL_SYNC_FENCE, nullptr);
    CHECK(eglMakeCurrent(stage.display, surface, surface, context) && eglWaitSync(stage.display, sync, 0));
    eglDestroySync(stage.display, sync);
  };
  use(producer);
  const GLuint drawn = newImage(GL_RGBA8, 256);
  const EGLImage image =
      eglCreateImage(stage.display, producer, EGL_GL_TEXTURE_2D, EGLClientBuffer(uintptr_t(drawn)), nullptr);
  newFramebuffer(drawn), glViewport(0, 0, 256, 256);
  glUseProgram(newProgram(kCover, "uniform float k; void main() { color = vec4(uv, k, 1); }"));
  use(stage.context);
  const GLuint sampled = newTexture();
  glEGLImageTargetTexture2DOES(GL_TEXTURE_2D, image);
  const Viewer viewer;
  stage.frames([&](int frame) {
    clear(frame);
    for (int tile = 0; tile < 3; tile++) {
      use(producer), clear(0), glUniform1f(0, (frame % 8 + tile) / 10.f), cover();
      // Mesa's software driver takes eglWaitSync as met at once.
      glFinish();
      use(stage.context), viewer.show(sampled, tile), glFinish();
    }
  });
}
