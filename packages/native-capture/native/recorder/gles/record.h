#pragma once

#include "recorder/call-record.h"
#include "recorder/gles/context.h"

namespace carbon::gles {

/** Held over calls that create or delete names. A debug callback may make such a call inside another. */
inline std::recursive_mutex namingMutex;

/** One GL or EGL call. It is all encoded after the driver has run, which shows whether its pointers are sound. */
class Record : public CallRecord {
 public:
  Record(Signature& command, Context* context) : CallRecord(command), context(context) {}

  void takeError() {
    error = context->takeError();
    failed = error != GL_NO_ERROR;
  }

  void handle(Kind kind, GLuint name) { identify(context->scopeOf(kind), name); }
  void handle(Kind kind, const void* handle) {
    identify(kind == Kind::GLsync ? context->scopeOf(kind) : Context::scopeFor(kind),
             reinterpret_cast<uintptr_t>(handle));
  }

  /** A negative length means that the text is terminated. */
  void text(const GLchar* start, GLint length) {
    if (failed || !start) return u32(0);
    bytes(start, length < 0 ? strlen(start) : length);
  }
  void texts(const GLchar* const* list, GLsizei count, const GLint* lengths);
  /** Text that the driver wrote to a buffer of `capacity` bytes. */
  void written(const GLchar* start, GLsizei capacity) {
    text(start, failed || !start ? 0 : GLint(strnlen(start, capacity)));
  }

  /** A `GLObject`. */
  void imageOwner(GLuint name, GLenum target) {
    const bool isRenderbuffer = target == GL_RENDERBUFFER;
    u32(isRenderbuffer ? 2 : 1);
    handle(isRenderbuffer ? Kind::GLRenderbuffer : Kind::GLTexture, name);
  }
  /** The id of an object whose kind a debug command gives as an enum. */
  void labelled(GLenum kind, GLuint name);

  template <class Attribute>
  void attributes(const Attribute* list) {
    std::vector<EGLAttribute> pairs;
    for (; list && *list != EGL_NONE && !failed; list += 2) pairs.push_back({EGLenum(list[0]), list[1]});
    put(*this, pairs);
  }

  /** Null in an EGL call on a thread that has none. */
  Context* const context;
  GLenum error = GL_NO_ERROR;
  bool failed = false;

 private:
  void identify(uint32_t scope, uint64_t value) {
    // Most names that a call could create exist already, and a plain lookup takes no lock.
    const bool looks = failed || binding == Binding::use || binding == Binding::retrieve;
    const uint64_t known = looks ? HandleTable::idOf(Binding::use, scope, value) : 0;
    u64(known || failed || binding == Binding::use ? known : HandleTable::idOf(binding, scope, value));
  }
};

}  // namespace carbon::gles
