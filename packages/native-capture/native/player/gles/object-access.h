#pragma once

#include "player/gles/decoding.h"
#include "player/gles/staging-context.h"

namespace carbon::gles {

/** Makes current a context that can use an object or a surface, for one of Carbon's own commands. */
class ObjectAccess {
 public:
  ObjectAccess(Decoding& d, uint64_t id, bool isSurface = false);
  ObjectAccess(const ObjectAccess&) = delete;
  ~ObjectAccess();

  /** Null if no context can. */
  const Features* features = nullptr;
  GLuint name = 0;
  /** Equal for two objects only if they are in one share group. */
  const void* group = nullptr;

 private:
  void enterProgram(PlayerHost& host, uint64_t id, bool isSurface);

  // Inside a program: a context made for the purpose, and what was current.
  Features programFeatures_;
  std::optional<StagingContext> scratch_;
  std::optional<BorrowedContext> borrowed_;
  std::optional<BorrowedState> state_;
};

}  // namespace carbon::gles
