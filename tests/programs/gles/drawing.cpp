#include "drawing.h"

#include <random>

std::string shaderText(const char* body) {
  return std::string("#version 320 es\nprecision highp float; precision highp int; precision highp sampler3D;") +
         "precision highp sampler2DArray; precision highp image2D; precision highp usampler2D; precision highp "
         "samplerBuffer;\n" +
         body;
}

GLuint compile(GLenum stage, const char* body) {
  const std::string text = shaderText(body) + "this lies beyond the stated length";
  const char* start = text.c_str();
  const GLint length = GLint(shaderText(body).size());
  const GLuint shader = glCreateShader(stage);
  glShaderSource(shader, 1, &start, &length);
  glCompileShader(shader);
  return shader;
}

GLuint link(GLuint program) {
  glLinkProgram(program);
  GLint linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  CHECK(linked);
  return program;
}

GLuint assemble(const char* vertex, const char* fragment) {
  const GLuint program = glCreateProgram();
  const std::string body =
      std::string(vertex == kCover ? "in vec2 uv;" : "") + "layout(location = 0) out vec4 color;" + fragment;
  for (const GLuint shader : {compile(GL_VERTEX_SHADER, vertex), compile(GL_FRAGMENT_SHADER, body.c_str())}) {
    glAttachShader(program, shader);
    glDeleteShader(shader);
  }
  return program;
}

GLuint newProgram(const char* vertex, const char* fragment) { return link(assemble(vertex, fragment)); }

GLuint shapeProgram() {
  const GLuint program = assemble(R"(in vec2 shift; in vec4 tint; in vec3 position; out vec4 shade;
      void main() { shade = abs(tint); gl_PointSize = 5.0; gl_Position = vec4(position.xy + shift * 0.3, position.z, 1); })",
                                  "in vec4 shade; void main() { color = shade; }");
  glBindAttribLocation(program, 0, "position");
  glBindAttribLocation(program, 1, "tint");
  glBindAttribLocation(program, 2, "shift");
  glUseProgram(link(program));
  glEnableVertexAttribArray(0);
  glVertexAttrib4f(1, 1, 0.5, 0.25, 1);
  return program;
}

GLuint generate(void (*make)(GLsizei, GLuint*)) {
  GLuint name;
  make(1, &name);
  return name;
}

GLuint newBuffer(GLenum target, size_t size, const void* data) {
  const GLuint buffer = generate(glGenBuffers);
  glBindBuffer(target, buffer);
  glBufferData(target, size, data, GL_DYNAMIC_DRAW);
  return buffer;
}

GLuint newTexture(GLenum target) {
  const GLuint texture = generate(glGenTextures);
  glBindTexture(target, texture);
  glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  return texture;
}

GLuint newImage(GLenum format, int size, int levels) {
  const GLuint texture = newTexture();
  glTexStorage2D(GL_TEXTURE_2D, levels, format, size, size);
  return texture;
}

GLuint newFramebuffer(GLuint texture) {
  const GLuint framebuffer = generate(glGenFramebuffers);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
  return framebuffer;
}

std::vector<uint8_t> noise(unsigned seed, size_t size) {
  std::mt19937 random(seed);
  std::vector<uint8_t> bytes(size);
  for (uint8_t& byte : bytes) byte = uint8_t(random());
  return bytes;
}

std::vector<float> scatter(unsigned seed, size_t count) {
  std::vector<float> values;
  for (const uint8_t byte : noise(seed, count)) values.push_back(byte / 128.f - 1);
  return values;
}

void fillWithNoise(unsigned seed, int size) {
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, size, size, GL_RGBA, GL_UNSIGNED_BYTE, noise(seed, size * size * 4).data());
}

void clear(int frame) {
  glClearColor(frame % 8 / 16.f, 0.1, 0.2, 1);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

void cover() { glDrawArrays(GL_TRIANGLES, 0, 3); }

Pixel pixelAt(int x, int y) {
  Pixel pixel;
  glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel.data());
  return pixel;
}

void useTile(int tile) {
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glViewport(tile % 4 * 16, tile / 4 * 16, 16, 16);
}

void Viewer::show(GLuint texture, int tile) const {
  useTile(tile);
  glUseProgram(program);
  glBindTexture(GL_TEXTURE_2D, texture);
  cover();
}
