// What the programs draw with. Shader text has no version or precision lines.
#pragma once

#include "stage.h"

/** Covers the viewport with one triangle, and gives `uv`. */
constexpr const char* kCover = R"(out vec2 uv;
  void main() { uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0; gl_Position = vec4(uv * 2.0 - 1.0, 0, 1); })";

std::string shaderText(const char* body);
GLuint compile(GLenum stage, const char* body);
GLuint link(GLuint program);
/** Not yet linked. The fragment shader's body has `in vec2 uv` and `out vec4 color`. */
GLuint assemble(const char* vertex, const char* fragment);
GLuint newProgram(const char* vertex, const char* fragment);
/** Draws points and triangles from attributes 0 (position), 1 (colour) and 2 (shift). */
GLuint shapeProgram();

GLuint generate(void (*make)(GLsizei, GLuint*));
/** Each leaves the object bound. */
GLuint newBuffer(GLenum target, size_t size, const void* data = nullptr);
GLuint newTexture(GLenum target = GL_TEXTURE_2D);
GLuint newImage(GLenum format, int size = 16, int levels = 1);
GLuint newFramebuffer(GLuint texture);

std::vector<uint8_t> noise(unsigned seed, size_t size);
/** Numbers from -1 to 1. */
std::vector<float> scatter(unsigned seed, size_t count);
void fillWithNoise(unsigned seed, int size = 16);
void clear(int frame);
void cover();
Pixel pixelAt(int x, int y);

/** Shows 2D textures in the sixteen tiles of the default framebuffer. Each context needs its own. */
struct Viewer {
  void show(GLuint texture, int tile) const;
  const GLuint program = newProgram(kCover, "uniform sampler2D t; void main() { color = texture(t, uv); }");
};
void useTile(int tile);
