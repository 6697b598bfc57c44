// An ordinary mapping is compared with a copy when it is flushed or unmapped. A persistent one goes on a tracker.
#include "recorder/gles/mappings.h"

#include <cstring>

#include "core/byte-diff.h"
#include "core/gles/borrowed-state.h"
#include "core/gles/buffer-transfer.h"
#include "core/hash.h"
#include "gles/hooks.h"
#include "recorder/gles/encoding-rules.h"
#include "recorder/memory/shadow-memory.h"
#include "recorder/settings.h"

namespace carbon::gles {
namespace {

/** Equal bytes between two runs that are cheaper to store than a new run. */
constexpr size_t kJoinedGap = 8;
constexpr GLbitfield kInvalidation = GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_INVALIDATE_RANGE_BIT;

struct Mapping {
  uint64_t buffer;
  uint8_t* start;
  size_t offset;
  size_t size;
  GLbitfield access;
  /** What a replay has there, if that is known. */
  std::vector<uint8_t> before;
};

}  // namespace

struct PersistentMapping {
  Mapping range;
  std::unique_ptr<ShadowMemory> shadow;
  const bool& deviceMayWrite;
};

namespace {

struct BufferState : ObjectState {
  size_t size = 0;
  /** Every byte is the same in a replay, so that changes to it are enough. */
  bool known = false;
  bool deviceMayWrite = false;
  std::optional<Mapping> mapping;
  std::unique_ptr<PersistentMapping> persistent;
};

BufferState* stateOf(Context& context, GLuint buffer) { return context.stateOf<BufferState>(Kind::GLBuffer, buffer); }
BufferState* boundState(Context& context, GLenum target) { return stateOf(context, boundBuffer(target)); }

RunBatch batchFor(const Mapping& mapping) {
  return RunBatch([&](size_t offset, std::span<const uint8_t> runs, std::span<const uint8_t> data) {
    record::carbonGlWriteBuffer(mapping.buffer, mapping.offset + offset, {runs}, {data});
  });
}

void recordWrites(Mapping& mapping, Range range) {
  range = range.within({0, mapping.size});
  if (range.empty() || !(mapping.access & GL_MAP_WRITE_BIT)) return;
  if (mapping.before.empty()) {
    return record::carbonGlWriteBuffer(mapping.buffer, mapping.offset + range.begin, {},
                                       bulkAt(mapping.start + range.begin, range.size()));
  }
  std::vector<Range> runs;
  diffBytes(&mapping.before[range.begin], mapping.start + range.begin, range.size(), kJoinedGap, runs);
  RunBatch batch = batchFor(mapping);
  for (const auto [begin, end] : runs) {
    const uint8_t* bytes = mapping.start + range.begin + begin;
    batch.add({range.begin + begin, range.begin + end}, bytes);
    memcpy(&mapping.before[range.begin + begin], bytes, end - begin);
  }
}

void push(PersistentMapping& mapping) {
  if (!(mapping.range.access & GL_MAP_WRITE_BIT)) return;
  RangeSet contested;
  if (mapping.deviceMayWrite) contested.add({0, mapping.range.size});
  RunBatch batch = batchFor(mapping.range);
  mapping.shadow->push({0, mapping.range.size}, {contested, {}}, batch);
}

void dropMapping(ShareGroup& group, BufferState* state) {
  if (!state) return;
  const std::lock_guard lock(group.mutex);
  std::erase(group.mappings, state->persistent.get());
  group.hasMappings = !group.mappings.empty();
  state->persistent.reset();
  state->mapping.reset();
}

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
    return state->persistent->shadow->view();
  }
  const bool explicitly = access & GL_MAP_FLUSH_EXPLICIT_BIT;
  if (access & kInvalidation) {
    const bool whole = size == state->size;
    state->known = !explicitly && (whole || (state->known && !(access & GL_MAP_INVALIDATE_BUFFER_BIT)));
  } else if (state->known && access & GL_MAP_WRITE_BIT && !persistent) {
    mapping.before.assign(mapping.start, mapping.start + size);
  } else if (size == state->size && access & GL_MAP_WRITE_BIT && !explicitly && !(access & GL_MAP_READ_BIT)) {
    state->known = true;
  }
  state->mapping = std::move(mapping);
  return start;
}

/** Storage that is left undefined would differ in a replay, so it starts as zeros, which is one thing that it may hold.
 */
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

void mayBeWritten(Context& context, GLuint buffer) {
  if (BufferState* state = stateOf(context, buffer)) state->deviceMayWrite = true;
}

bool isSignalled(GLenum status) { return status == GL_ALREADY_SIGNALED || status == GL_CONDITION_SATISFIED; }

}  // namespace

bool deviceMayWrite(Context& context, GLuint buffer) {
  const BufferState* state = stateOf(context, buffer);
  return state && state->deviceMayWrite;
}

void pushAllMappings(ShareGroup& group) {
  const std::lock_guard lock(group.mutex);
  for (PersistentMapping* mapping : group.mappings) push(*mapping);
}

void pullMappings(Context& context, bool idle) {
  if (!context.group.hasMappings) return;
  const std::lock_guard lock(context.group.mutex);
  for (PersistentMapping* mapping : context.group.mappings) {
    if (!mapping->deviceMayWrite) continue;
    push(*mapping);
    RangeSet changed;
    mapping->shadow->pull({0, mapping->range.size}, changed);
    // After a fence, later work may be half done, which no replay would match.
    if (!idle || !(mapping->range.access & GL_MAP_READ_BIT)) continue;
    for (const Range range : changed.within()) {
      record::carbonGlReadBuffer(mapping->range.buffer, mapping->range.offset + range.begin, range.size(),
                                 XXH3_64bits(mapping->shadow->reference() + range.begin, range.size()));
    }
  }
}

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
    record::carbonGlReadBuffer(state->mapping->buffer, offset, length, XXH3_64bits(start, length));
}

void instead::glGetBufferPointerv(Context& context, GLenum target, GLenum name, void** pointer,
                                  PFN_glGetBufferPointerv real) {
  real(target, name, pointer);
  const BufferState* state = name == GL_BUFFER_MAP_POINTER ? boundState(context, target) : nullptr;
  if (state && state->persistent) *pointer = state->persistent->shadow->view();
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

void after::glBindBuffer(Context& context, GLenum target, GLuint buffer) {
  if (target == GL_PIXEL_PACK_BUFFER) mayBeWritten(context, buffer);
}

void after::glBindBufferBase(Context& context, GLenum target, GLuint, GLuint buffer) {
  if (target != GL_UNIFORM_BUFFER) mayBeWritten(context, buffer);
}

void after::glBindBufferRange(Context& context, GLenum target, GLuint index, GLuint buffer, GLintptr, GLsizeiptr) {
  glBindBufferBase(context, target, index, buffer);
}

void after::glTexBuffer(Context& context, GLenum, GLenum, GLuint buffer) { mayBeWritten(context, buffer); }

void after::glTexBufferRange(Context& context, GLenum, GLenum, GLuint buffer, GLintptr, GLsizeiptr) {
  mayBeWritten(context, buffer);
}

void after::glBufferSubData(Context& context, GLenum target, GLintptr, GLsizeiptr size, const void*) {
  BufferState* state = boundState(context, target);
  if (state && size_t(size) == state->size) state->known = true;
  if (state && state->persistent) state->deviceMayWrite = true;
}

void after::glCopyBufferSubData(Context& context, GLenum source, GLenum target, GLintptr, GLintptr, GLsizeiptr) {
  const BufferState* from = boundState(context, source);
  BufferState* to = boundState(context, target);
  if (!to) return;
  to->deviceMayWrite = true;
  to->known = to->known && from && from->known;
}

void after::glClientWaitSync(Context&, GLsync, GLbitfield, GLuint64, GLenum status) {
  if (isSignalled(status)) afterSynchronising(false);
}

void after::glGetSynciv(Context&, GLsync, GLenum name, GLsizei count, GLsizei*, GLint* values) {
  if (name == GL_SYNC_STATUS && count > 0 && GLenum(*values) == GL_SIGNALED) afterSynchronising(false);
}

void after::eglClientWaitSync(EGLDisplay, EGLSync, EGLint, EGLTime, EGLint status) {
  if (status == EGL_CONDITION_SATISFIED) afterSynchronising(false);
}

}  // namespace carbon::gles
