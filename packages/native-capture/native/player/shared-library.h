#pragma once

#include <dlfcn.h>

#include <string>

#include "player/replay-error.h"

namespace carbon {

/** A library that is loaded only if a trace needs it. It stays loaded, since drivers leave threads behind. */
class SharedLibrary {
 public:
  /** @param package The Debian package that has it, for the `FatalError` if it is missing. */
  SharedLibrary(const char* name, const char* package) : handle_(dlopen(name, RTLD_NOW | RTLD_LOCAL)) {
    if (!handle_) throw FatalError(std::string(dlerror()) + ". On Debian, install " + package);
  }

  /** Null if the library lacks it. */
  template <class Pointer = void*>
  Pointer find(const char* symbol) const {
    return reinterpret_cast<Pointer>(dlsym(handle_, symbol));
  }

  template <class Pointer>
  Pointer get(const char* symbol) const {
    if (const Pointer found = find<Pointer>(symbol)) return found;
    throw FatalError(std::string("a system library lacks ") + symbol);
  }

 private:
  void* handle_;
};

}  // namespace carbon
