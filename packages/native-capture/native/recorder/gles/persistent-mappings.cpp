// When a persistent mapping's bytes pass between the program and the device, and which buffers the device may write.
#include <set>

#include "core/hash.h"
#include "recorder/gles/buffer-state.h"
#include "recorder/gles/encoding-rules.h"

namespace carbon::gles {
namespace {

void push(PersistentMapping& mapping) {
  if (!(mapping.range.access & GL_MAP_WRITE_BIT)) return;
  RangeSet deviceMayWrite;
  if (mapping.deviceMayWrite) deviceMayWrite.add({0, mapping.range.size});
  RunBatch batch = batchFor(mapping.range);
  mapping.shadow->push({0, mapping.range.size}, {deviceMayWrite, {}}, batch);
}

void mayBeWritten(Context& context, GLuint buffer) {
  if (BufferState* state = stateOf(context, buffer)) state->deviceMayWrite = true;
}

/** A pull compares the whole mapping, which is too dear to do at every query for a large one that nobody reads. */
bool isWorthPulling(const PersistentMapping& mapping, Wait wait) {
  constexpr size_t kSmall = 1 << 20;
  return mapping.deviceMayWrite &&
         (wait != Wait::inPassing || mapping.range.access & GL_MAP_READ_BIT || mapping.range.size <= kSmall);
}

void pullGroup(ShareGroup& group, Wait wait) {
  // Only a context of the group may record what happens to its buffers.
  const bool isOwn = Context::current && &Context::current->group == &group;
  const std::lock_guard lock(group.mutex);
  for (PersistentMapping* mapping : group.mappings) {
    if (!isWorthPulling(*mapping, wait)) continue;
    // After any other wait, later work may be half done, which no replay would match.
    const bool checks = isOwn && wait == Wait::idle && mapping->range.access & GL_MAP_READ_BIT;
    if (checks) push(*mapping);
    RangeSet changed;
    mapping->shadow->pull({0, mapping->range.size}, changed);
    if (!checks) continue;
    for (const Range range : changed.within()) {
      record::carbonGlReadBuffer(mapping->range.buffer, mapping->range.offset + range.begin, range.size(),
                                 readBackHash(mapping->shadow->reference() + range.begin, range.size()));
    }
  }
}

}  // namespace

bool deviceMayWrite(Context& context, GLuint buffer) {
  const BufferState* state = stateOf(context, buffer);
  return state && state->deviceMayWrite;
}

void pushAllMappings(ShareGroup& group) {
  const std::lock_guard lock(group.mutex);
  for (PersistentMapping* mapping : group.mappings) push(*mapping);
}

void pullMappings(Wait wait) {
  if (!persistentMappings) return;
  // Work that is seen to be done may have waited for that of any other context.
  std::unique_lock lock(eglObjectsMutex);
  std::set<ShareGroup*> groups;
  for (const Context* context : allContexts()) {
    if (context->group.hasMappings) groups.insert(&context->group);
  }
  lock.unlock();
  for (ShareGroup* group : groups) pullGroup(*group, wait);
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

}  // namespace carbon::gles
