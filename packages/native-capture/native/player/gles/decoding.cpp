#include "player/gles/decoding.h"

#include "player/gles/images.h"

namespace carbon::gles {
namespace {

/** Null for the kinds that only a call of their own creates. */
PFN_glGenBuffers generatorOf(Kind kind, const Features& features) {
  switch (kind) {
    case Kind::GLBuffer:
      return driver::glGenBuffers.get();
    case Kind::GLTexture:
      return driver::glGenTextures.get();
    case Kind::GLRenderbuffer:
      return driver::glGenRenderbuffers.get();
    case Kind::GLFramebuffer:
      return driver::glGenFramebuffers.get();
    case Kind::GLSampler:
      return driver::glGenSamplers.get();
    case Kind::GLTransformFeedback:
      return driver::glGenTransformFeedbacks.get();
    case Kind::GLVertexArray:
      return features.named(30, driver::glGenVertexArrays, driver::glGenVertexArraysOES);
    case Kind::GLQuery:
      return features.named(30, driver::glGenQueries, driver::glGenQueriesEXT);
    case Kind::GLProgramPipeline:
      return features.named(31, driver::glGenProgramPipelines, driver::glGenProgramPipelinesEXT);
    default:
      return nullptr;
  }
}

enum PointerMember { kNull, kOffset, kData };

}  // namespace

uint64_t Decoding::nameOf(Kind kind, uint64_t id) {
  if (!id) return 0;
  if (const Player::Object* object = player.objects.find(id)) {
    const uint64_t name = object->name;
    if (forgets) player.objects.erase(id);
    return name;
  }
  if (session.host) return session.host->handleOf(id);
  const PFN_glGenBuffers generate = context && !forgets ? generatorOf(kind, context->features) : nullptr;
  GLuint name = 0;
  if (generate) {
    generate(1, &name);
    player.bind(id, name);
  } else if (!forgets && kind != Kind::GLMemory) {
    missing_ = id;
  }
  return name;
}

void Decoding::handle(Kind kind, void*& place) {
  const uint64_t id = u64();
  place = context && kind == Kind::EGLImage && id ? imageHandle(player, id) : reinterpret_cast<void*>(id);
}

const GLchar* const* Decoding::texts(GLsizei count) {
  const GLchar** list = nullptr;
  size_t size;
  array(list, size);
  if (list) expect("strings", size, std::max(count, 0));
  for (size_t at = 0; at < size; at++) list[at] = string();
  return list;
}

GLuint Decoding::imageOwner() {
  const uint32_t member = u32();
  return member ? GLuint(nameOf(member == 1 ? Kind::GLTexture : Kind::GLRenderbuffer, u64())) : 0;
}

EGLClientBuffer Decoding::imageSource(EGLContext) { return reinterpret_cast<EGLClientBuffer>(uintptr_t(imageOwner())); }

Decoding::Pointer Decoding::pointerTo(size_t size, GLenum target) {
  switch (u32()) {
    case kNull:
      return {};
    case kOffset:
      // The driver would take the offset for an address.
      if (!boundBuffer(target)) throw CallError("it has an offset into a buffer, but none is bound");
      return {reinterpret_cast<const void*>(u64()), false};
    case kData: {
      const Bytes bytes = data();
      expect("data", bytes.size, size);
      const void* aligned;
      point(aligned, bytes);
      return {aligned, true};
    }
    default:
      fail("GLPointer has no such member");
  }
}

const void* Decoding::arrayPointer() { return pointerTo(0, GL_ARRAY_BUFFER).value; }

const void* Decoding::indices(GLsizei count, GLenum type) {
  return pointerTo(std::max(count, 0) * scalarSize(type), GL_ELEMENT_ARRAY_BUFFER).value;
}

const void* const* Decoding::indexLists(const GLsizei* counts, size_t countCount, GLenum type) {
  const void** lists = nullptr;
  size_t size;
  array(lists, size);
  if (size != countCount) fail("a draw has not as many index lists as counts");
  for (size_t at = 0; at < size; at++) lists[at] = indices(counts[at], type);
  return lists;
}

void* Decoding::readback() {
  const uint32_t member = u32();
  const uint64_t value = member ? u64() : 0;
  if (member == kData) readHash = value;
  return member == kOffset ? reinterpret_cast<void*>(value) : nullptr;
}

Upload::Upload(Decoding& d, size_t size) : state_(d.context->features) {
  const auto [value, isData] = d.pointerTo(size, GL_PIXEL_UNPACK_BUFFER);
  pointer = value;
  if (isData) state_.unpackTightly();
}

void pointAtClientArrays(const std::vector<GLClientArray>& arrays) {
  const GLuint bound = boundBuffer(GL_ARRAY_BUFFER);
  if (bound) driver::glBindBuffer(GL_ARRAY_BUFFER, 0);
  for (const auto& [attributes, data] : arrays) {
    for (const auto& [index, size, type, normalized, integer, stride, offset] : attributes) {
      // The offset is negative when the draw starts past the array's first element.
      const auto* pointer = reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(data.data()) + offset);
      if (integer) {
        driver::glVertexAttribIPointer(index, size, type, stride, pointer);
      } else {
        driver::glVertexAttribPointer(index, size, type, normalized, stride, pointer);
      }
    }
  }
  if (bound) driver::glBindBuffer(GL_ARRAY_BUFFER, bound);
}

}  // namespace carbon::gles
