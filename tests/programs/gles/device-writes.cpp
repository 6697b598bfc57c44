// Buffers and queries that the device fills, and that later frames depend on.
#include "drawing.h"

CASE(transformFeedback, "transform-feedback", "") {
  Stage stage;
  const GLuint move = assemble(
      "layout(location = 0) in vec2 old; out vec2 moved; void main() { moved = fract(old.yx * 1.7 + 0.3) * 1.8 - 0.9; "
      "}",
      "void main() { color = vec4(1); }");
  const char* varying = "moved";
  glTransformFeedbackVaryings(move, 1, &varying, GL_INTERLEAVED_ATTRIBS);
  link(move);
  const GLuint shapes = shapeProgram();
  const GLuint points[] = {newBuffer(GL_ARRAY_BUFFER, 64, scatter(1, 16).data()), newBuffer(GL_ARRAY_BUFFER, 64)};
  stage.frames([&](int frame) {
    clear(frame);
    glUseProgram(move);
    glBindBuffer(GL_ARRAY_BUFFER, points[frame % 2]);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, points[1 - frame % 2]);
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 8);
    glEndTransformFeedback();
    glDisable(GL_RASTERIZER_DISCARD);
    glUseProgram(shapes);
    glDrawArrays(GL_POINTS, 0, 8);
  });
}

CASE(pausedFeedback, "paused-feedback", "") {
  Stage stage;
  const GLuint shapes = shapeProgram();
  const GLuint append =
      assemble("uniform vec2 place; out vec2 made; void main() { made = place; gl_Position = vec4(9); }",
               "void main() { color = vec4(1); }");
  const char* varying = "made";
  glTransformFeedbackVaryings(append, 1, &varying, GL_INTERLEAVED_ATTRIBS);
  glUseProgram(link(append));
  const GLuint points = newBuffer(GL_ARRAY_BUFFER, 4096, scatter(1, 1024).data()),
               feedback = generate(glGenTransformFeedbacks);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
  glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback);
  glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, points);
  glBeginTransformFeedback(GL_POINTS);
  glPauseTransformFeedback();
  stage.frames([&](int frame) {
    clear(frame);
    glUseProgram(append);
    glUniform2fv(0, 1, scatter(frame, 2).data());
    glResumeTransformFeedback();
    glDrawArrays(GL_POINTS, 0, 1);
    glPauseTransformFeedback();
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, 0);
    glUseProgram(shapes);
    glDrawArrays(GL_POINTS, 0, 8);
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback);
  });
}

CASE(compute, "compute", "") {
  Stage stage;
  const Viewer viewer;
  const GLuint kernel = glCreateProgram();
  glAttachShader(kernel, compile(GL_COMPUTE_SHADER, R"(layout(local_size_x = 8, local_size_y = 8) in;
      layout(std430, binding = 2) buffer Seeds { uint seeds[]; };
      layout(binding = 1) uniform atomic_uint calls;
      layout(rgba8, binding = 3) writeonly uniform image2D picture;
      void main() {
        uvec2 at = gl_GlobalInvocationID.xy;
        uint seed = seeds[at.y * 16u + at.x] * 1664525u + 1013904223u;
        seeds[at.y * 16u + at.x] = seed;
        atomicCounterIncrement(calls);
        imageStore(picture, ivec2(at), unpackUnorm4x8(seed));
      })"));
  link(kernel);
  const GLuint texels = newProgram(
      kCover, "layout(binding = 2) uniform samplerBuffer t; void main() { color = texelFetch(t, int(uv.x * 99.0)); }");
  const GLuint seeds = newBuffer(GL_SHADER_STORAGE_BUFFER, 2048, noise(1, 2048).data());
  glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 2, seeds, 256, 1024);
  const GLuint groups[] = {0, 2, 2, 1};
  glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, 1, newBuffer(GL_ATOMIC_COUNTER_BUFFER, 4, groups));
  newBuffer(GL_DISPATCH_INDIRECT_BUFFER, sizeof groups, groups);
  const GLuint picture = newImage(GL_RGBA8);
  glBindImageTexture(3, picture, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
  glActiveTexture(GL_TEXTURE2);
  glBindTexture(GL_TEXTURE_BUFFER, generate(glGenTextures));
  glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA8, seeds);
  glActiveTexture(GL_TEXTURE0);
  stage.frames([&](int frame) {
    clear(frame);
    glUseProgram(kernel);
    frame % 2 ? glDispatchCompute(2, 2, 1) : glDispatchComputeIndirect(4);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    viewer.show(picture, 0);
    useTile(1), glUseProgram(texels), cover();
    CHECK(*static_cast<int*>(glMapBufferRange(GL_ATOMIC_COUNTER_BUFFER, 0, 4, GL_MAP_READ_BIT)) == 256 * (frame + 1));
    glUnmapBuffer(GL_ATOMIC_COUNTER_BUFFER);
  });
}

CASE(queriesAndSyncs, "queries-and-syncs", "") {
  EXTENSION(glBeginConditionalRenderNV, GLBEGINCONDITIONALRENDERNV);
  EXTENSION(glEndConditionalRenderNV, GLENDCONDITIONALRENDERNV);
  Stage stage;
  const GLuint paint =
      newProgram(kCover, "uniform bool hides; void main() { if (hides) discard; color = vec4(uv, 1, 1); }");
  glUseProgram(paint);
  GLuint queries[2];
  glGenQueries(2, queries);
  GLsync fence = nullptr;
  EGLSync eglFence = EGL_NO_SYNC;
  stage.frames([&](int frame) {
    clear(frame);
    glUniform1i(0, false);
    if (frame) {
      // The last frame left all three open.
      glEndQuery(GL_ANY_SAMPLES_PASSED);
      GLuint passed = 9;
      glGetQueryObjectuiv(queries[1 - frame % 2], GL_QUERY_RESULT, &passed);
      CHECK(passed == (frame % 3 != 1));
      for (GLint status = 0; status != GL_SIGNALED; glFlush()) glGetSynciv(fence, GL_SYNC_STATUS, 1, nullptr, &status);
      glWaitSync(fence, 0, GL_TIMEOUT_IGNORED);
      glDeleteSync(fence);
      CHECK(eglClientWaitSync(stage.display, eglFence, 0, EGL_FOREVER) == EGL_CONDITION_SATISFIED);
      eglDestroySync(stage.display, eglFence);
      glBeginConditionalRenderNV(queries[1 - frame % 2], GL_QUERY_WAIT_NV);
      useTile(5), cover();
      glEndConditionalRenderNV();
    }
    useTile(0), cover();
    glBeginQuery(GL_ANY_SAMPLES_PASSED, queries[frame % 2]);
    glUniform1i(0, frame % 3 == 0);
    useTile(1), cover();
    fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    eglFence = eglCreateSync(stage.display, EGL_SYNC_FENCE, nullptr);
  });
}
