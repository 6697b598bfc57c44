#pragma once

#include <optional>

#include "core/gles/borrowed-state.h"
#include "core/gles/sizes.h"
#include "player/gles/player.h"

namespace carbon::gles {

/** Decodes one call's arguments into the names, locations and pointers of this replay. */
class Decoding : public Decoder {
 public:
  /** @param needsContext Whether it is a GL call. */
  Decoding(ApiPlayer& api, const Decoder& from, bool needsContext)
      : Decoder(from),
        player(static_cast<Player&>(api)),
        session(api.session),
        context(needsContext ? &player.enterThread() : nullptr) {}

  /** Before the call is made. Only a call that failed in the recording may name what does not exist. */
  void requireObjects() const {
    if (missing_) throw CallError("it uses object " + std::to_string(missing_) + ", which does not exist");
  }
  /** After the call has been made. */
  void done() {
    if (context) player.reportError();
  }

  void handle(Kind kind, GLuint& place) { place = GLuint(nameOf(kind, u64())); }
  void handle(Kind kind, GLsync& place) { place = reinterpret_cast<GLsync>(nameOf(kind, u64())); }
  /** An EGL object stays an id, which `idOf` gives back. Only a GL call gets an image's real handle. */
  void handle(Kind kind, void*& place);
  static uint64_t idOf(const void* handle) { return reinterpret_cast<uintptr_t>(handle); }

  /** The object's name. An id that is new gets one, as binding a name that was never generated creates an object. */
  uint64_t nameOf(Kind kind, uint64_t id);

  /** Of the program that glUniform changes, or of the one given. */
  GLint location();
  GLint location(GLuint program);
  GLuint blockIndex(GLuint program);

  const GLchar* const* texts(GLsizei count);
  GLuint imageOwner();
  EGLClientBuffer imageSource(EGLContext owner);
  const void* arrayPointer();
  const void* indices(GLsizei count, GLenum type);
  const void* const* indexLists(const GLsizei* counts, size_t countCount, GLenum type);
  /** An offset in the pack buffer. If it was client memory instead, sets `readHash`. */
  void* readback();

  template <class Pointer>
  Pointer attributes() {
    std::vector<EGLAttribute> given;
    get(*this, given);
    auto* list = make<std::remove_const_t<std::remove_pointer_t<Pointer>>>(2 * given.size() + 1);
    for (size_t at = 0; at < given.size(); at++) {
      assign(list[2 * at], given[at].name);
      assign(list[2 * at + 1], given[at].value);
    }
    list[2 * given.size()] = EGL_NONE;
    return list;
  }

  /** A `GLPointer`: at least `size` bytes, or an offset in the buffer bound to `target`, or null. */
  struct Pointer {
    const void* value;
    bool isData;
  };
  Pointer pointerTo(size_t size, GLenum target);

  Player& player;
  Session& session;
  Context* const context;
  /** The call deletes the objects that it names. */
  bool forgets = false;
  std::optional<uint64_t> readHash;

 private:
  uint64_t missing_ = 0;
};

/** The pixels of an upload. A trace holds them with no padding, so the unpack state is set aside while this lives. */
class Upload {
 public:
  Upload(Decoding& d, const PixelRegion& region) : Upload(d, region.size()) {}
  Upload(Decoding& d, size_t size);

  const void* pointer;

 private:
  BorrowedState state_;
};

/** Points the vertex attributes at the client memory that a draw brought with it. */
void pointAtClientArrays(const std::vector<GLClientArray>& arrays);

}  // namespace carbon::gles
