#include "core/gles/buffer-transfer.h"
#include "core/hash.h"
#include "gles/overrides.h"
#include "player/gles/object-access.h"

namespace carbon::gles {
namespace {

constexpr GLbitfield kInvalidation = GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_INVALIDATE_RANGE_BIT;

/** New storage starts as zeros, as it did under the recorder. */
const void* orZeros(Decoding& d, const void* data, GLsizeiptr size) { return data ? data : d.make<uint8_t>(size); }

void noteMapping(Decoding& d, GLenum target, void* start, size_t offset, size_t size, GLbitfield access) {
  if (start) d.context->group.mappings[boundBuffer(target)] = {static_cast<uint8_t*>(start), offset, size, access};
}

const Mapping* mappingAround(Player& player, GLuint buffer, size_t offset, size_t size, GLbitfield access) {
  const auto& mappings = player.current.context->group.mappings;
  const auto found = mappings.find(buffer);
  if (found == mappings.end() || !(found->second.access & access)) return nullptr;
  const Mapping& mapping = found->second;
  return offset >= mapping.offset && size <= mapping.size && offset - mapping.offset <= mapping.size - size ? &mapping
                                                                                                            : nullptr;
}

/** A trim writes to a buffer that the program has mapped. Only the player has the pointer, so it can map it anew. */
class MappingSetAside {
 public:
  /** The buffer is bound to GL_ARRAY_BUFFER. */
  MappingSetAside(Player& player, GLuint buffer) : features_(player.current.context->features) {
    auto& mappings = player.current.context->group.mappings;
    const auto found = mappings.find(buffer);
    if (found == mappings.end() || found->second.access & GL_MAP_PERSISTENT_BIT_EXT) return;
    mapping_ = &found->second;
    features_.named(30, driver::glUnmapBuffer, driver::glUnmapBufferOES)(GL_ARRAY_BUFFER);
  }
  ~MappingSetAside() {
    if (!mapping_) return;
    mapping_->start = static_cast<uint8_t*>(features_.named(30, driver::glMapBufferRange, driver::glMapBufferRangeEXT)(
        GL_ARRAY_BUFFER, mapping_->offset, mapping_->size, mapping_->access & ~kInvalidation));
    if (!mapping_->start) mapping_->access = 0;
  }

 private:
  const Features& features_;
  Mapping* mapping_ = nullptr;
};

void writeRun(Player& player, GLuint buffer, size_t offset, Bytes bytes) {
  const Mapping* mapping = mappingAround(player, buffer, offset, bytes.size, GL_MAP_WRITE_BIT);
  if (!mapping) {
    const MappingSetAside aside(player, buffer);
    return driver::glBufferSubData(GL_ARRAY_BUFFER, offset, bytes.size, bytes.start);
  }
  memcpy(mapping->start + (offset - mapping->offset), bytes.start, bytes.size);
  if (mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT) {
    player.current.context->features.named(30, driver::glFlushMappedBufferRange, driver::glFlushMappedBufferRangeEXT)(
        GL_ARRAY_BUFFER, offset - mapping->offset, bytes.size);
  }
}

}  // namespace

void instead::glBufferData(Decoding& d, GLenum target, GLsizeiptr size, const void* data, GLenum usage,
                           PFN_glBufferData real) {
  if (auto& mappings = d.context->group.mappings; !mappings.empty()) mappings.erase(boundBuffer(target));
  real(target, size, orZeros(d, data, size), usage);
}

void instead::glBufferStorageEXT(Decoding& d, GLenum target, GLsizeiptr size, const void* data, GLbitfield flags,
                                 PFN_glBufferStorageEXT real) {
  // A trim writes to buffers that are not mapped.
  real(target, size, orZeros(d, data, size), flags | GL_DYNAMIC_STORAGE_BIT_EXT);
}

void instead::glBufferStorageMemEXT(Decoding& d, GLenum target, GLsizeiptr size, GLuint, GLuint64,
                                    PFN_glBufferStorageMemEXT) {
  driver::glBufferData(target, size, orZeros(d, nullptr, size), GL_DYNAMIC_DRAW);
}

void instead::glMapBufferRange(Decoding& d, GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access,
                               PFN_glMapBufferRange real) {
  // The recorder takes a persistent mapping's contents as known.
  if (access & GL_MAP_PERSISTENT_BIT_EXT) access &= ~kInvalidation;
  noteMapping(d, target, real(target, offset, length, access), offset, length, access);
}

void instead::glMapBufferOES(Decoding& d, GLenum target, GLenum access, PFN_glMapBufferOES real) {
  noteMapping(d, target, real(target, access), 0, bufferParameter(target, GL_BUFFER_SIZE), GL_MAP_WRITE_BIT);
}

void instead::glUnmapBuffer(Decoding& d, GLenum target, GLboolean, PFN_glUnmapBuffer real) {
  d.context->group.mappings.erase(boundBuffer(target));
  real(target);
}

void instead::glDeleteBuffers(Decoding& d, GLsizei n, const GLuint* buffers, PFN_glDeleteBuffers real) {
  for (GLsizei at = 0; buffers && at < n; at++) d.context->group.mappings.erase(buffers[at]);
  real(n, buffers);
}

void instead::carbonGlWriteBuffer(Decoding& d, uint64_t buffer, uint64_t offset, Runs runs, Bulk data) {
  const ObjectAccess access(d, buffer);
  if (!access.features) throw CallError("no context has the buffer");
  // A trim has dropped the waits that kept this write from overtaking earlier work.
  if (d.session.call.setup || d.session.call.added) driver::glFinish();
  BorrowedState state(*access.features);
  state.bindBuffer(GL_ARRAY_BUFFER, access.name);
  Decoder lengths(bytesAt(runs.data(), runs.size())), bytes(bytesAt(data.data(), data.size()));
  if (runs.empty()) writeRun(d.player, access.name, offset, bytes.take(data.size()));
  while (lengths.left()) {
    offset += lengths.u64();
    const Bytes run = bytes.take(lengths.u64());
    writeRun(d.player, access.name, offset, run);
    offset += run.size;
  }
  d.player.reportError();
}

void instead::carbonGlReadBuffer(Decoding& d, uint64_t buffer, uint64_t offset, uint64_t size, uint64_t hash) {
  if (!d.session.options.check) return;
  const ObjectAccess access(d, buffer);
  if (!access.features) throw CallError("no context has the buffer");
  const Mapping* mapping = mappingAround(d.player, access.name, offset, size, GL_MAP_READ_BIT);
  // Reading a persistent mapping would not wait for work that the program had seen finish by other means.
  const bool direct = mapping && !(mapping->access & GL_MAP_PERSISTENT_BIT_EXT);
  const std::vector<uint8_t> copy =
      direct ? std::vector<uint8_t>() : readBuffer(*access.features, access.name, offset, size);
  const Bytes found =
      direct ? Bytes{mapping->start + (offset - mapping->offset), size} : Bytes{copy.data(), copy.size()};
  d.session.checked(XXH3_64bits(found.start, found.size) == hash,
                    "what the program read from buffer " + std::to_string(buffer));
}

void instead::carbonGlFetchBuffer(Decoding& d, uint64_t buffer, uint64_t offset, uint64_t size) {
  const ObjectAccess access(d, buffer);
  const auto bytes = access.features ? readBuffer(*access.features, access.name, offset, size) : std::vector<uint8_t>();
  d.session.fetched(bytesAt(bytes.data(), bytes.size()));
}

}  // namespace carbon::gles
