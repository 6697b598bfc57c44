// An ordinary mapping is compared with a copy when it is flushed or unmapped. A persistent one goes on a tracker.
#include "recorder/gles/mappings.h"

#include <cstring>

#include "core/byte-diff.h"
#include "core/gles/buffer-transfer.h"
#include "core/hash.h"
#include "recorder/gles/buffer-state.h"
#include "recorder/settings.h"

namespace carbon::gles {
namespace {

constexpr GLbitfield kInvalidation = GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_INVALIDATE_RANGE_BIT;

void recordWrites(Mapping& mapping, Range range) {
  range = range.within({0, mapping.size});
  if (range.empty() || !(mapping.access & GL_MAP_WRITE_BIT)) return;
  if (mapping.real) memcpy(mapping.real + range.begin, mapping.start + range.begin, range.size());
  if (mapping.before.empty()) {
    return record::carbonGlWriteBuffer(mapping.buffer, mapping.offset + range.begin, {},
                                       bulkAt(mapping.start + range.begin, range.size()));
  }
  std::vector<Range> runs;
  diffBytes(&mapping.before[range.begin], mapping.start + range.begin, range.size(), RunBatch::kJoinedGap, runs);
  RunBatch batch = batchFor(mapping);
  for (const auto [begin, end] : runs) {
    const uint8_t* bytes = mapping.start + range.begin + begin;
    batch.add({range.begin + begin, range.begin + end}, bytes);
    memcpy(&mapping.before[range.begin + begin], bytes, end - begin);
  }
}

void dropMapping(ShareGroup& group, BufferState* state) {
  if (!state) return;
  const std::lock_guard lock(group.mutex);
  persistentMappings -= std::erase(group.mappings, state->persistent.get());
  group.hasMappings = !group.mappings.empty();
  state->persistent.reset();
  state->mapping.reset();
}

void align(Mapping& mapping) {
  if (uintptr_t(mapping.start) % settings().alignMemoryMap.value_or(1) == 0) return;
  mapping.alignedCopy = std::make_shared<Pages>(mapping.size);
  if (!mapping.alignedCopy->get()) return;
  memcpy(mapping.alignedCopy->get(), mapping.start, mapping.size);
  mapping.real = std::exchange(mapping.start, mapping.alignedCopy->get());
}

/** Returns the pointer to give the program. */
void* noteMapping(Context& context, GLenum target, void* start, size_t offset, size_t size, GLbitfield access) {
  const GLuint buffer = start ? boundBuffer(target) : 0;
  BufferState* state = stateOf(context, buffer);
  if (!state) return start;
  Mapping mapping{context.idOf(Kind::GLBuffer, buffer), static_cast<uint8_t*>(start), offset, size, access};
  const bool persistent = access & GL_MAP_PERSISTENT_BIT_EXT;
  if (auto shadow =
          persistent && settings().memoryTrackingEnable ? ShadowMemory::create(mapping.start, size) : nullptr) {
    RangeSet contents;
    shadow->pull({0, size}, contents);
    const std::lock_guard lock(context.group.mutex);
    state->persistent.reset(new PersistentMapping{mapping, std::move(shadow), state->deviceMayWrite});
    context.group.mappings.push_back(state->persistent.get());
    context.group.hasMappings = true;
    persistentMappings++;
    return state->persistent->shadow->view();
  }
  // A mapping with no copy to compare is recorded whole. If it spans the buffer, that makes the buffer known.
  const bool explicitly = access & GL_MAP_FLUSH_EXPLICIT_BIT;
  if (access & kInvalidation) {
    const bool whole = size == state->size;
    state->known = !explicitly && (whole || (state->known && !(access & GL_MAP_INVALIDATE_BUFFER_BIT)));
  } else if (state->known && access & GL_MAP_WRITE_BIT && !persistent) {
    mapping.before.assign(mapping.start, mapping.start + size);
  } else if (size == state->size && access & GL_MAP_WRITE_BIT && !explicitly && !(access & GL_MAP_READ_BIT)) {
    state->known = true;
  }
  if (!persistent) align(mapping);
  state->mapping = std::move(mapping);
  return state->mapping->start;
}

/** Storage that is left undefined would differ in a replay, so it starts as zeros. */
template <class Allocate>
void allocate(Context& context, GLenum target, GLsizeiptr size, const void* data, bool streams, Allocate real) {
  BufferState* state = boundState(context, target);
  // Renewing a stream's storage happens every frame, and what is written next is recorded whole.
  const bool renews = state && streams && size_t(size) == state->size;
  const bool clears = state && !data && size > 0 && !renews;
  const auto zeros = clears ? std::make_unique<Pages>(size) : nullptr;
  real(zeros ? zeros->get() : data);
  if (!state || bufferParameter(target, GL_BUFFER_SIZE) != GLint(size)) return;
  if (!state->persistent) dropMapping(context.group, state);
  state->size = size;
  state->known = data || (zeros && zeros->get());
}

}  // namespace

void instead::glBufferData(Context& context, GLenum target, GLsizeiptr size, const void* data, GLenum usage,
                           PFN_glBufferData real) {
  const bool streams = usage == GL_STREAM_DRAW || usage == GL_DYNAMIC_DRAW;
  allocate(context, target, size, data, streams, [&](const void* given) { real(target, size, given, usage); });
}

void instead::glBufferStorageEXT(Context& context, GLenum target, GLsizeiptr size, const void* data, GLbitfield flags,
                                 PFN_glBufferStorageEXT real) {
  allocate(context, target, size, data, false, [&](const void* given) { real(target, size, given, flags); });
}

void* instead::glMapBufferRange(Context& context, GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access,
                                PFN_glMapBufferRange real) {
  // A tracker stores changes, so it needs the contents that it starts from to stay.
  const bool tracked = access & GL_MAP_PERSISTENT_BIT_EXT && !(access & GL_MAP_READ_BIT);
  if (tracked) access &= ~kInvalidation;
  return noteMapping(context, target, real(target, offset, length, access), offset, length, access);
}

void* instead::glMapBufferOES(Context& context, GLenum target, GLenum access, PFN_glMapBufferOES real) {
  void* start = real(target, access);
  return start ? noteMapping(context, target, start, 0, bufferParameter(target, GL_BUFFER_SIZE), GL_MAP_WRITE_BIT)
               : nullptr;
}

void after::glMapBufferRange(Context& context, GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access,
                             void* start) {
  const BufferState* state = access & GL_MAP_READ_BIT ? boundState(context, target) : nullptr;
  if (state && state->known && state->mapping)
    record::carbonGlReadBuffer(state->mapping->buffer, offset, length, readBackHash(start, length));
  if (state) pullMappings(Wait::inPassing);
}

void instead::glGetBufferPointerv(Context& context, GLenum target, GLenum name, void** pointer,
                                  PFN_glGetBufferPointerv real) {
  real(target, name, pointer);
  const BufferState* state = name == GL_BUFFER_MAP_POINTER ? boundState(context, target) : nullptr;
  if (state && state->persistent) *pointer = state->persistent->shadow->view();
  if (state && state->mapping) *pointer = state->mapping->start;
}

void before::glFlushMappedBufferRange(Context& context, GLenum target, GLintptr offset, GLsizeiptr length) {
  BufferState* state = boundState(context, target);
  if (state && state->persistent) return pushAllMappings(context.group);
  if (!state || !state->mapping || !(state->mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT) || offset < 0 || length < 0)
    return;
  recordWrites(*state->mapping, {size_t(offset), size_t(offset + length)});
}

void before::glUnmapBuffer(Context& context, GLenum target) {
  BufferState* state = boundState(context, target);
  if (state && state->persistent) pushAllMappings(context.group);
  if (state && state->mapping && !(state->mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT))
    recordWrites(*state->mapping, {0, SIZE_MAX});
  dropMapping(context.group, state);
}

void before::glDeleteBuffers(Context& context, GLsizei count, const GLuint* buffers) {
  pushMappings(&context);
  for (GLsizei at = 0; buffers && at < count; at++) dropMapping(context.group, stateOf(context, buffers[at]));
}

}  // namespace carbon::gles
