#pragma once

#include "core/gles/borrowed-state.h"
#include "gles/hooks.h"
#include "recorder/memory/shadow-memory.h"

namespace carbon::gles {

struct Mapping {
  uint64_t buffer;
  uint8_t* start;
  size_t offset;
  size_t size;
  GLbitfield access;
  /** What a replay has there, if that is known. */
  std::vector<uint8_t> before;
  /** If the driver's address falls short of `align.memoryMap`, the program gets a copy, and `start` is that. */
  std::shared_ptr<Pages> alignedCopy;
  uint8_t* real = nullptr;
};

struct PersistentMapping {
  Mapping range;
  std::unique_ptr<ShadowMemory> shadow;
  const bool& deviceMayWrite;
};

struct BufferState : ObjectState {
  size_t size = 0;
  /** Every byte is the same in a replay, so that changes to it are enough. */
  bool known = false;
  bool deviceMayWrite = false;
  std::optional<Mapping> mapping;
  std::unique_ptr<PersistentMapping> persistent;
};

inline BufferState* stateOf(Context& context, GLuint buffer) {
  return context.stateOf<BufferState>(Kind::GLBuffer, buffer);
}
inline BufferState* boundState(Context& context, GLenum target) { return stateOf(context, boundBuffer(target)); }

inline RunBatch batchFor(const Mapping& mapping) {
  return RunBatch([&](size_t offset, std::span<const uint8_t> runs, std::span<const uint8_t> data) {
    record::carbonGlWriteBuffer(mapping.buffer, mapping.offset + offset, {runs}, {data});
  });
}

}  // namespace carbon::gles
