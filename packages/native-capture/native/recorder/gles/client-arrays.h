// Vertices and indices in client memory. Only a draw says how much of it counts, so it is stored with each draw.
#pragma once

#include "recorder/gles/record.h"

namespace carbon::gles {

struct Draw {
  GLint first = 0;
  GLsizei count = 0;
  /** GL_NONE for a draw with no indices. */
  GLenum type = GL_NONE;
  const void* indices = nullptr;
  GLsizei instancecount = 1;
  GLint basevertex = 0;
  GLuint baseinstance = 0;
};

std::vector<GLClientArray> gatherClientArrays(Context& context, std::span<const Draw> draws);

template <class DrawAt>
std::vector<GLClientArray> clientArraysOf(Record& e, GLsizei count, DrawAt drawAt) {
  if (!e.context->clientAttributes || e.failed) return {};
  std::vector<Draw> draws;
  for (GLsizei at = 0; at < count; at++) draws.push_back(drawAt(at));
  return gatherClientArrays(*e.context, draws);
}

/** The members of a `GLPointer`. */
enum PointerMember : uint32_t { kNoPointer, kOffset, kData };

inline void encodeOffset(Record& e, const void* pointer) {
  e.u32(kOffset);
  e.u64(reinterpret_cast<uintptr_t>(pointer));
}

void encodeArrayPointer(Record& e, const void* pointer);
void encodeIndices(Record& e, const void* indices, GLsizei count, GLenum type);
void encodeIndexLists(Record& e, const void* const* lists, const GLsizei* counts, GLenum type, GLsizei draws);

/** A bit for each attribute that the current program reads. */
uint64_t activeAttributes(Context& context);

}  // namespace carbon::gles
