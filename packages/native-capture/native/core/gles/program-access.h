#pragma once

#include "core/gles/types.h"

namespace carbon::gles {

/** What the recorder answers to `PlayerHost::accessTo("gles")`. */
class ProgramAccess {
 public:
  struct ContextAccess {
    EGLDisplay display;
    /** Null for a context made with none. */
    EGLConfig config;
    /** Null if no context can reach the object any more. */
    EGLContext context;
  };

  /** The driver's own function. */
  virtual void* function(const char* name) = 0;
  /** A context that can use the object or surface with this id and handle: the calling thread's, if that one can. */
  virtual ContextAccess contextOf(uint64_t id, uint64_t handle) = 0;

 protected:
  ~ProgramAccess() = default;
};

}  // namespace carbon::gles
