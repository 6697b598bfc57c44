#include "drawing.h"

static void drawBuffer(GLuint buffer, int tile) {
  useTile(tile);
  glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
  glDrawArrays(GL_POINTS, 0, 8);
}

static void scatterInto(void* place, unsigned seed, size_t count) {
  memcpy(place, scatter(seed, count).data(), 4 * count);
}

CASE(mappedBuffers, "mapped-buffers", "") {
  EXTENSION(glMapBufferOES, GLMAPBUFFEROES);
  Stage stage;
  shapeProgram();
  GLuint buffers[5];
  for (GLuint& buffer : buffers) buffer = newBuffer(GL_ARRAY_BUFFER, 8192, scatter(9, 2048).data());
  const auto map = [&](int index, size_t offset, size_t size, GLbitfield access) {
    glBindBuffer(GL_ARRAY_BUFFER, buffers[index]);
    return static_cast<float*>(glMapBufferRange(GL_ARRAY_BUFFER, offset, size, access));
  };
  float* open = map(4, 8, 48, GL_MAP_WRITE_BIT);
  stage.frames([&](int frame) {
    clear(frame);
    scatterInto(map(0, 8, 4000, GL_MAP_WRITE_BIT) + frame % 6 * 2, frame, 2);
    glUnmapBuffer(GL_ARRAY_BUFFER);

    glBindBuffer(GL_ARRAY_BUFFER, buffers[1]);
    glBufferData(GL_ARRAY_BUFFER, 8192, nullptr, GL_DYNAMIC_DRAW);
    scatterInto(map(1, 0, 64, GL_MAP_WRITE_BIT | GL_MAP_UNSYNCHRONIZED_BIT), frame / 2, 16);
    glUnmapBuffer(GL_ARRAY_BUFFER);

    scatterInto(map(2, 16, 1024, GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT) + frame % 4 * 2, frame, 2);
    glFlushMappedBufferRange(GL_ARRAY_BUFFER, frame % 4 * 8, 8);
    glUnmapBuffer(GL_ARRAY_BUFFER);

    glBindBuffer(GL_ARRAY_BUFFER, buffers[3]);
    scatterInto(static_cast<float*>(glMapBufferOES(GL_ARRAY_BUFFER, GL_WRITE_ONLY_OES)) + frame % 8, frame, 1);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    CHECK(map(3, frame % 8 * 4, 4, GL_MAP_READ_BIT)[0] == scatter(frame, 1)[0]);
    glUnmapBuffer(GL_ARRAY_BUFFER);

    // This one is mapped at the end of every frame.
    scatterInto(open + frame % 6 * 2, frame, 2);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[4]);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    for (int tile = 0; tile < 5; tile++) drawBuffer(buffers[tile], tile);
    open = map(4, 8, 48, GL_MAP_WRITE_BIT);
    open[11] = frame / 8.f;
  });
}

CASE(persistentMappings, "persistent-mappings", "") {
  EXTENSION(glBufferStorageEXT, GLBUFFERSTORAGEEXT);
  Stage stage;
  shapeProgram();
  GLuint buffers[3];
  glGenBuffers(3, buffers);
  const auto map = [&](int index, GLbitfield storage, GLbitfield more) {
    constexpr size_t size = 1 << 20;
    storage |= GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT_EXT;
    glBindBuffer(GL_ARRAY_BUFFER, buffers[index]);
    glBufferStorageEXT(GL_ARRAY_BUFFER, size, scatter(index, size / 4).data(), storage);
    void* mapped = glMapBufferRange(GL_ARRAY_BUFFER, 8, size - 8, storage | more);
    void* asked = nullptr;
    glGetBufferPointerv(GL_ARRAY_BUFFER, GL_BUFFER_MAP_POINTER, &asked);
    CHECK(mapped && asked == mapped);
    return static_cast<float*>(mapped);
  };
  float* coherent = map(0, GL_MAP_COHERENT_BIT_EXT, 0);
  float* flushed = map(1, 0, GL_MAP_FLUSH_EXPLICIT_BIT);
  float* both = map(2, GL_MAP_COHERENT_BIT_EXT | GL_MAP_READ_BIT, 0);
  stage.frames([&](int frame) {
    clear(frame);
    scatterInto(coherent + frame % 6 * 2, frame, 2);
    drawBuffer(buffers[0], 0);
    const GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    while (glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, 1000) == GL_TIMEOUT_EXPIRED) continue;
    glDeleteSync(fence);
    coherent[0] = -coherent[1];
    drawBuffer(buffers[0], 1);

    scatterInto(flushed + frame % 6, frame, 1);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[1]);
    glFlushMappedBufferRange(GL_ARRAY_BUFFER, frame % 6 * 4, 4);
    drawBuffer(buffers[1], 2);

    // The device writes over the host's value, and in the next frame the host writes the same value again.
    both[0] = 0.5;
    drawBuffer(buffers[2], 3);
    glBindBuffer(GL_COPY_READ_BUFFER, buffers[0]);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_ARRAY_BUFFER, 8, 8, 16);
    glFinish();
    CHECK(both[0] == coherent[0] && both[3] == coherent[3]);
  });
}
