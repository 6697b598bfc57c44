#include "core/gles/buffer-transfer.h"

#include <algorithm>

#include "core/gles/borrowed-state.h"

namespace carbon::gles {
namespace {

std::vector<uint8_t> copyAndUnmap(const void* mapped, size_t offset, size_t size, PFN_glUnmapBuffer unmap) {
  if (!mapped) return {};
  const auto* start = static_cast<const uint8_t*>(mapped) + offset;
  std::vector<uint8_t> bytes(start, start + size);
  unmap(GL_ARRAY_BUFFER);
  return bytes;
}

/** While the bound buffer is mapped, no command may read it. Empty unless the mapping shows all of the range. */
std::vector<uint8_t> readMapping(size_t offset, size_t size) {
  GLint64 first = 0, length = 0;
  void* start = nullptr;
  driver::glGetBufferParameteri64v(GL_ARRAY_BUFFER, GL_BUFFER_MAP_OFFSET, &first);
  driver::glGetBufferParameteri64v(GL_ARRAY_BUFFER, GL_BUFFER_MAP_LENGTH, &length);
  driver::glGetBufferPointerv(GL_ARRAY_BUFFER, GL_BUFFER_MAP_POINTER, &start);
  const GLbitfield access = bufferParameter(GL_ARRAY_BUFFER, GL_BUFFER_ACCESS_FLAGS);
  // One for writing alone has the contents too, since the program need not write every byte, unless it flushes them.
  const GLbitfield hiding = GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_FLUSH_EXPLICIT_BIT;
  if (!start || access & hiding || offset < size_t(first) || offset + size > size_t(first + length)) return {};
  const auto* bytes = static_cast<const uint8_t*>(start) + (offset - first);
  return {bytes, bytes + size};
}

}  // namespace

std::vector<uint8_t> readBuffer(const Features& features, GLuint buffer, size_t offset, size_t size) {
  BorrowedState state(features);
  state.bindBuffer(GL_ARRAY_BUFFER, buffer);
  const size_t whole = bufferParameter(GL_ARRAY_BUFFER, GL_BUFFER_SIZE);
  size = std::min(size, whole - std::min(offset, whole));
  if (!size) return {};
  if (features.version < 30) {
    if (!features.has("GL_OES_mapbuffer")) return {};
    // Without ranges a mapping is for writing only, but it shows the contents on the drivers that have just this.
    void* mapped = features.has("GL_EXT_map_buffer_range")
                       ? driver::glMapBufferRangeEXT(GL_ARRAY_BUFFER, 0, whole, GL_MAP_READ_BIT)
                       : driver::glMapBufferOES(GL_ARRAY_BUFFER, GL_WRITE_ONLY);
    return copyAndUnmap(mapped, offset, size, driver::glUnmapBufferOES.get());
  }
  const bool persistent = bufferParameter(GL_ARRAY_BUFFER, GL_BUFFER_ACCESS_FLAGS) & GL_MAP_PERSISTENT_BIT_EXT;
  if (bufferParameter(GL_ARRAY_BUFFER, GL_BUFFER_MAPPED) && !persistent) return readMapping(offset, size);
  // Through a copy, because the buffer may be mapped already, or have storage that cannot be.
  state.bindBuffer(GL_COPY_READ_BUFFER, buffer);
  state.newBuffer(GL_ARRAY_BUFFER);
  driver::glBufferData(GL_ARRAY_BUFFER, size, nullptr, GL_STREAM_READ);
  if (features.version >= 31) driver::glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
  driver::glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_ARRAY_BUFFER, offset, 0, size);
  void* mapped = driver::glMapBufferRange(GL_ARRAY_BUFFER, 0, size, GL_MAP_READ_BIT);
  return copyAndUnmap(mapped, 0, size, driver::glUnmapBuffer.get());
}

}  // namespace carbon::gles
