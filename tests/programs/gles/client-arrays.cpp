#include <sys/mman.h>

#include "drawing.h"

/** Memory that ends at a page which cannot be read, so that reading one byte too many is a crash. */
template <class T>
static T* beforeGuardPage(const std::vector<T>& values) {
  auto* pages = static_cast<uint8_t*>(mmap(nullptr, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  mprotect(pages + 4096, 4096, PROT_NONE);
  return static_cast<T*>(memcpy(pages + 4096 - values.size() * sizeof(T), values.data(), values.size() * sizeof(T)));
}

CASE(clientArrays, "client-arrays", "") {
  EXTENSION(glMultiDrawArraysEXT, GLMULTIDRAWARRAYSEXT);
  EXTENSION(glMultiDrawElementsEXT, GLMULTIDRAWELEMENTSEXT);
  EXTENSION(glDrawArraysInstancedBaseInstanceEXT, GLDRAWARRAYSINSTANCEDBASEINSTANCEEXT);
  Stage stage;
  shapeProgram();
  float* vertices = beforeGuardPage(scatter(1, 12 * 6));
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 24, vertices);
  glVertexAttribPointer(1, 4, GL_FLOAT, GL_FALSE, 24, vertices + 2);
  glEnableVertexAttribArray(1);
  // The program does not read this one.
  glVertexAttribPointer(5, 4, GL_FLOAT, GL_FALSE, 0, vertices + 12 * 6);
  glEnableVertexAttribArray(5);
  glVertexAttribPointer(2, 2, GL_BYTE, GL_TRUE, 0, beforeGuardPage(noise(2, 8)));
  glVertexAttribDivisor(2, 2);
  const uint16_t strips[] = {7, 3, 11, 5, 0xffff, 4, 8, 6};
  const GLuint indices = newBuffer(GL_ELEMENT_ARRAY_BUFFER, sizeof strips, strips);
  glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
  stage.frames([&](int frame) {
    memcpy(vertices, scatter(frame, 12 * 6).data(), 12 * 24);
    clear(frame);
    useTile(0), glDrawArrays(GL_TRIANGLES, 6, 6);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices);
    useTile(1), glDrawElements(GL_TRIANGLE_STRIP, 7, GL_UNSIGNED_SHORT, reinterpret_cast<void*>(2));
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
    const uint8_t few[] = {2, 0, 1, 3};
    useTile(2), glDrawElementsBaseVertex(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, few, 9);
    useTile(3), glDrawRangeElements(GL_TRIANGLES, 0, 11, 3, GL_UNSIGNED_BYTE, few + 1);
    const GLint firsts[] = {9, 1};
    const GLsizei counts[] = {3, 3};
    const void* lists[] = {few, few + 1};
    useTile(4), glMultiDrawArraysEXT(GL_TRIANGLES, firsts, counts, 2);
    useTile(5), glMultiDrawElementsEXT(GL_TRIANGLES, counts, GL_UNSIGNED_BYTE, lists, 2);
    glEnableVertexAttribArray(2);
    useTile(6), glDrawArraysInstanced(GL_POINTS, 2, 2, 7);
    useTile(7), glDrawArraysInstancedBaseInstanceEXT(GL_POINTS, 0, 2, 4, 2);
    glDisableVertexAttribArray(2);
  });
}

CASE(vertexArrays, "vertex-arrays", "") {
  Stage stage;
  shapeProgram();
  const GLuint arrays[] = {generate(glGenVertexArrays), generate(glGenVertexArrays)};
  const GLuint shared = newBuffer(GL_ARRAY_BUFFER, 1024, scatter(1, 256).data());
  for (const GLuint array : arrays) {
    glBindVertexArray(array);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    glVertexAttribFormat(0, 2, GL_FLOAT, GL_FALSE, 4 * array);
    glVertexAttribBinding(0, 3);
    glBindVertexBuffer(3, shared, 16, 20);
    const GLuint colors = newBuffer(GL_ARRAY_BUFFER, 256, noise(array, 256).data());
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, nullptr);
    // The array keeps it alive.
    glBindVertexArray(0);
    glDeleteBuffers(1, &colors);
  }
  newBuffer(GL_DRAW_INDIRECT_BUFFER, 16);
  stage.frames([&](int frame) {
    clear(frame);
    glBindBuffer(GL_COPY_WRITE_BUFFER, shared);
    glBufferSubData(GL_COPY_WRITE_BUFFER, 24 * (frame % 8), 32, scatter(frame, 8).data());
    const GLuint command[] = {6, 1, GLuint(frame % 4), 0};
    if (frame % 2 == 0) glBufferSubData(GL_DRAW_INDIRECT_BUFFER, 0, sizeof command, command);
    glBindVertexArray(arrays[frame % 2]);
    glDrawArraysIndirect(GL_TRIANGLES, nullptr);
  });
}
