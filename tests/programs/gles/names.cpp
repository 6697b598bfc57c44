// Names, locations and lifetimes, and calls that fail.
#include "drawing.h"

CASE(names, "names", "") {
  Stage stage;
  const Viewer viewer;
  const GLuint paint = newProgram(kCover, "void main() { color = vec4(uv, 0.5, 1); }");
  glBindTexture(GL_TEXTURE_2D, 77);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise(1, 1024).data());
  glBindTexture(GL_TEXTURE_2D, 0);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, 4, 4, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, noise(2, 16).data());

  // Deleted, but attached to a framebuffer that is not bound.
  const GLuint orphan = newImage(GL_RGBA8);
  glBindFramebuffer(GL_FRAMEBUFFER, 31);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, orphan, 0);
  glViewport(0, 0, 16, 16), glUseProgram(paint), cover();
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glDeleteTextures(1, &orphan);
  stage.frames([&](int frame) {
    clear(frame);
    // The last frame deleted what was bound, which leaves the default texture.
    useTile(0), glUseProgram(viewer.program), cover();
    viewer.show(77, 1);
    const GLuint reused[] = {GLuint(5 + frame % 2), 0, 9999};
    glBindTexture(GL_TEXTURE_2D, GLuint(6 - frame % 2));
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 16, 16);
    fillWithNoise(frame);
    if (frame) viewer.show(reused[0], 2);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 31);
    glBlitFramebuffer(0, 0, 16, 16, 48, 48, 64, 64, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    glBindTexture(GL_TEXTURE_2D, reused[0]);
    glDeleteTextures(3, reused);
  });
}

CASE(uniforms, "uniforms", "") {
  Stage stage;
  const GLuint program = assemble(kCover, R"(
      uniform vec4 colors[4]; struct Pair { float a; vec2 b[2]; }; uniform Pair pairs[2]; uniform sampler2D images[2];
      layout(std140) uniform First { vec4 first; }; layout(std140) uniform Second { vec4 second; };
      void main() {
        color = uv.y < 0.25 ? colors[int(uv.x * 4.0)] : uv.y < 0.5 ? vec4(pairs[1].b[1], pairs[0].a, 1)
              : uv.y < 0.75 ? mix(first, second, uv.x) : texture(images[1], uv) - texture(images[0], uv) * 0.2;
        color = abs(color);
      })");
  glUseProgram(link(program));
  const GLint colors = glGetUniformLocation(program, "colors");
  glUniform4fv(colors, 4, scatter(1, 16).data());
  glUniform2f(glGetUniformLocation(program, "pairs[1].b[1]"), 0.25, 0.75);
  const GLint units[] = {2, 5};
  glUniform1iv(glGetUniformLocation(program, "images"), 2, units);
  for (const GLint unit : units) glActiveTexture(GL_TEXTURE0 + unit), newImage(GL_RGBA8, 4), fillWithNoise(unit, 4);
  const GLuint sampler = generate(glGenSamplers), blocks = newBuffer(GL_UNIFORM_BUFFER, 2048, scatter(2, 512).data());
  glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glBindSampler(5, sampler);
  glUniformBlockBinding(program, glGetUniformBlockIndex(program, "Second"), 3);
  glBindBufferRange(GL_UNIFORM_BUFFER, 0, blocks, 256, 16);
  stage.frames([&](int frame) {
    clear(frame);
    // The location of this element was never asked for.
    glUniform4fv(colors + 1 + frame % 3, 1, scatter(frame, 4).data());
    glUniform1f(-1, 5);
    float read[4];
    glGetUniformfv(program, colors + 1 + frame % 3, read);
    CHECK(read[3] == scatter(frame, 4)[3]);
    if (frame % 2 == 0) glBindBufferRange(GL_UNIFORM_BUFFER, 3, blocks, 256 * (frame % 8), 16);
    cover();
  });
}

CASE(shaderLifetimes, "shader-lifetimes", "") {
  Stage stage;
  const auto edit = [](GLuint shader, const std::string& body) {
    const std::string text = shaderText(("in vec2 uv; out vec4 color; uniform float k;" + body).c_str());
    const char* start = text.c_str();
    glShaderSource(shader, 1, &start, nullptr);
  };
  const GLuint vertex = compile(GL_VERTEX_SHADER, kCover), fragment = glCreateShader(GL_FRAGMENT_SHADER);
  GLuint programs[2];
  for (int at = 0; at < 2; at++) {
    edit(fragment, "void main() { color = vec4(uv, k, 1)." + std::string(at ? "bgra" : "rgba") + "; }");
    glCompileShader(fragment);
    edit(fragment, "never compiled");
    glAttachShader(programs[at] = glCreateProgram(), vertex);
    glAttachShader(programs[at], fragment);
    glProgramUniform1f(link(programs[at]), 0, 0.7);
  }
  glDeleteShader(vertex);
  glDetachShader(programs[0], vertex);
  glDetachShader(programs[0], fragment);

  const GLuint pipeline = generate(glGenProgramPipelines);
  const std::string stages[] = {
      shaderText(kCover),
      shaderText("in vec2 uv; out vec4 color; uniform float k; void main() { color = vec4(k, uv, 1); }")};
  const char* texts[] = {stages[0].c_str(), stages[1].c_str()};
  const GLuint separate = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, texts + 1);
  glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, glCreateShaderProgramv(GL_VERTEX_SHADER, 1, texts));
  glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, separate);
  glActiveShaderProgram(pipeline, separate);
  glBindProgramPipeline(pipeline);
  stage.frames([&](int frame) {
    clear(frame);
    // The last frame deleted the program in use.
    if (frame) useTile(0), glUniform1f(0, frame % 8 / 8.f), cover();
    if (frame == 2) {
      edit(fragment, "void main() { color = vec4(k, uv.x, 1, 1); }");
      glCompileShader(fragment);
      link(programs[1]);
    }
    for (int at = 0; at < 2; at++) useTile(1 + at), glUseProgram(programs[at]), cover();
    glUseProgram(0);
    if (frame == 1) glUniform1f(0, 0.9);
    useTile(3), cover();
    const GLuint brief = newProgram(kCover, "uniform float k; void main() { color = vec4(k, k, uv); }");
    glUseProgram(brief);
    glDeleteProgram(brief);
  });
}

CASE(failedCalls, "failed-calls", "fails") {
  Stage stage;
  const Viewer viewer;
  const GLuint texture = newImage(GL_RGBA8), cube = newTexture(GL_TEXTURE_CUBE_MAP);
  fillWithNoise(1);
  static int messages = 0;
  glEnable(GL_DEBUG_OUTPUT);
  glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
  glDebugMessageCallback([](GLenum, GLenum type, GLuint, GLenum, GLsizei, const GLchar*,
                            const void*) { messages += type == GL_DEBUG_TYPE_ERROR; },
                         nullptr);
  glObjectLabel(GL_TEXTURE, texture, 5, "noise and more");
  void* const nowhere = reinterpret_cast<void*>(16);
  viewer.show(texture, 0);
  stage.frames([&](int frame) {
    CHECK(!eglDestroySurface(stage.display, nowhere));
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 1, -1, "frame");
    clear(frame), cover();
    CHECK(eglGetError() == EGL_BAD_SURFACE && eglGetError() == EGL_SUCCESS);
    messages = 0;
    glEnable(0xdead);
    glBindTexture(GL_TEXTURE_2D, cube);
    glUseProgram(12345);
    glViewport(0, 0, -1, 5);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4096, 4096, GL_RGBA, GL_UNSIGNED_BYTE, nowhere);
    glBufferData(GL_UNIFORM_BUFFER, 1 << 20, nowhere, GL_STATIC_DRAW);
    glDrawElements(0xdead, 1 << 20, GL_UNSIGNED_INT, nowhere);
    glGenTextures(-1, static_cast<GLuint*>(nowhere));
    CHECK(messages == 8 && glGetError() == GL_INVALID_ENUM && glGetError() == GL_NO_ERROR);
    glPopDebugGroup();
  });
}
