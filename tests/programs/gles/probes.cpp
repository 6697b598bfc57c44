// Programs that print what they are told, for the tests of the recorder's options.
#include "drawing.h"

static void printList(const char* name, GLenum count, GLenum list) {
  GLint size = 0;
  glGetIntegerv(count, &size);
  std::vector<GLint> values(size + 1, -1);
  glGetIntegerv(list, values.data());
  CHECK(values.back() == -1);
  printf("%s:", name);
  for (GLint at = 0; at < size; at++) printf(" %#x", values[at]);
  puts("");
}

CASE(answers, "answers", "probe") {
  Stage stage;
  eglSwapInterval(stage.display, 1);
  EGLint major, minor;
  eglInitialize(stage.display, &major, &minor);
  printf("EGL_VENDOR: %s\nEGL_VERSION: %s\n", eglQueryString(stage.display, EGL_VENDOR),
         eglQueryString(stage.display, EGL_VERSION));
  printf("EGL_EXTENSIONS: %s\neglInitialize: %d.%d\n", eglQueryString(stage.display, EGL_EXTENSIONS), major, minor);
#define PRINT_STRING(name) printf(#name ": %s\n", glGetString(name))
  PRINT_STRING(GL_VENDOR), PRINT_STRING(GL_RENDERER), PRINT_STRING(GL_VERSION), PRINT_STRING(GL_EXTENSIONS);
  GLint count = 0;
  glGetIntegerv(GL_NUM_EXTENSIONS, &count);
  printf("glGetStringi:");
  for (GLint at = 0; at < count; at++) printf(" %s", glGetStringi(GL_EXTENSIONS, at));
  puts("");
  const auto number = [](const char* name, GLenum value) {
    GLint integer;
    GLint64 wide;
    GLfloat real;
    glGetIntegerv(value, &integer), glGetInteger64v(value, &wide), glGetFloatv(value, &real);
    CHECK(integer == wide && integer == real);
    printf("%s: %d\n", name, integer);
  };
#define PRINT_NUMBER(name) number(#name, name)
  PRINT_NUMBER(GL_MAJOR_VERSION), PRINT_NUMBER(GL_MINOR_VERSION), PRINT_NUMBER(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT);
  PRINT_NUMBER(GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT), PRINT_NUMBER(GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT);
  printList("compressed", GL_NUM_COMPRESSED_TEXTURE_FORMATS, GL_COMPRESSED_TEXTURE_FORMATS);
  printList("binaries", GL_NUM_PROGRAM_BINARY_FORMATS, GL_PROGRAM_BINARY_FORMATS);
}

CASE(unknownCalls, "unknown-calls", "probe") {
  Stage stage;
  // Desktop OpenGL's, which an OpenGL ES context refuses.
  reinterpret_cast<void (*)(double, double)>(eglGetProcAddress("glDepthBoundsEXT"))(0, 1);
  glLineWidth(2);
  CHECK(glGetError() == GL_INVALID_OPERATION);
}

CASE(unknownEffects, "unknown-effects", "probe") {
  Stage stage;
  // Mesa takes this, though its extension is hidden.
  GLuint none = 0;
  reinterpret_cast<void (*)(GLsizei, GLuint*)>(eglGetProcAddress("glDeletePerfMonitorsAMD"))(0, &none);
  CHECK(glGetError() == GL_NO_ERROR);
}

CASE(mappedAddress, "mapped-address", "probe") {
  Stage stage;
  newBuffer(GL_ARRAY_BUFFER, 64);
  void *mapped = glMapBufferRange(GL_ARRAY_BUFFER, 4, 8, GL_MAP_WRITE_BIT), *asked = nullptr;
  glGetBufferPointerv(GL_ARRAY_BUFFER, GL_BUFFER_MAP_POINTER, &asked);
  CHECK(asked == mapped);
  printf("remainder: %d\n", int(uintptr_t(mapped) % 65536));
}

/** Fills blocks whose layout is the driver's choice. */
CASE(sharedBlocks, "shared-blocks", "probe") {
  Stage stage;
  const GLuint program = newProgram(kCover, R"(layout(shared, binding = 0) uniform Near { float red; float green[2]; };
    layout(packed, binding = 0) readonly buffer Far { float unit; mat2 turn; };
    void main() { color = vec4(red, green[1], unit * (turn * uv).x, 1); })");
  glUseProgram(program);
  const std::vector<float> values = scatter(1, 64);
  for (const GLenum target : {GL_UNIFORM_BUFFER, GL_SHADER_STORAGE_BUFFER})
    glBindBufferBase(target, 0, newBuffer(target, 256, values.data()));
  stage.frames([&](int frame) { clear(frame), useTile(5), cover(); });
}
