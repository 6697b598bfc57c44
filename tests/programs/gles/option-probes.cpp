// Programs that print what the recorder's options change.
#include <cstdint>
#include <cstdio>

#include "stage.h"

CASE(debugMessages, "debug-messages", "probe") {
  Stage stage;
  const auto say = [](GLenum severity, const char* text) {
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, 1, severity, -1, text);
  };
  say(GL_DEBUG_SEVERITY_NOTIFICATION, "probe verbose");
  say(GL_DEBUG_SEVERITY_LOW, "probe information");
  say(GL_DEBUG_SEVERITY_MEDIUM, "probe warning");
  say(GL_DEBUG_SEVERITY_HIGH, "probe error");
}

CASE(coherentMapping, "coherent-mapping", "probe") {
  EXTENSION(glBufferStorageEXT, GLBUFFERSTORAGEEXT);
  Stage stage;
  constexpr GLbitfield access =
      GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT_EXT | GL_MAP_COHERENT_BIT_EXT;
  constexpr size_t size = 1 << 20, far = size / 2;
  const uint8_t seven = 7;
  GLuint buffers[2];
  glGenBuffers(2, buffers);
  glBindBuffer(GL_COPY_READ_BUFFER, buffers[0]);
  glBufferData(GL_COPY_READ_BUFFER, 1, &seven, GL_STATIC_DRAW);
  glBindBuffer(GL_ARRAY_BUFFER, buffers[1]);
  glBufferStorageEXT(GL_ARRAY_BUFFER, size, std::vector<uint8_t>(size).data(), access);
  volatile uint8_t* mapped = static_cast<uint8_t*>(glMapBufferRange(GL_ARRAY_BUFFER, 0, size, access));
  CHECK(mapped);
  printf("address: %ju\n", uintmax_t(uintptr_t(mapped)));
  mapped[0] = 1;
  // A software driver has made the copy when this returns, though the program does not wait for it.
  glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_ARRAY_BUFFER, 0, far, 1);
  printf("unsynchronised: %d\n", mapped[far]);
  glFinish();
}
