// When a persistent mapping's bytes pass between the program and the device, and which buffers the device may write.
#include "core/hash.h"
#include "recorder/gles/buffer-state.h"
#include "recorder/gles/encoding-rules.h"

namespace carbon::gles {
namespace {

void push(PersistentMapping& mapping) {
  if (!(mapping.range.access & GL_MAP_WRITE_BIT)) return;
  RangeSet contested;
  if (mapping.deviceMayWrite) contested.add({0, mapping.range.size});
  RunBatch batch = batchFor(mapping.range);
  mapping.shadow->push({0, mapping.range.size}, {contested, {}}, batch);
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
                                 readBackHash(mapping->shadow->reference() + range.begin, range.size()));
    }
  }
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
