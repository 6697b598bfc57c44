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
  if (bufferParameter(GL_ARRAY_BUFFER, GL_BUFFER_MAPPED) && !persistent) return {};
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
