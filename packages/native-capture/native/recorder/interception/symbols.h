// A preloaded library's exports catch the calls of a program that links an API. These catch the rest, which look
// its functions up with dlsym. imports.h has the cases that neither catches.
#pragma once

#include <initializer_list>

namespace carbon {

struct InterceptedApi {
  /** How the API's names begin, before a capital letter. */
  const char* prefix;
  /**
   * What to give a program whose lookup in `library` found the real function `found`. `library` may be null.
   * For a name that is not the API's, it returns `found`.
   */
  void* (*substitute)(const char* name, void* found, void* library);
};

/** The linker gathers these, so they are in force before the recorder's constructors have run. */
#define CARBON_INTERCEPT(prefix, substitute)                                                                     \
  __attribute__((section("carbon_apis"), used)) static constinit ::carbon::InterceptedApi intercepted_##prefix { \
    #prefix, substitute                                                                                          \
  }

/** Marks an entry point for export. */
#define CARBON_EXPORT extern "C" __attribute__((visibility("default")))

/** dlsym with no interception. */
void* realSymbol(void* library, const char* name);

/**
 * The function that the program would have called without the recorder, or null: the next one in the global scope,
 * else one in the first of `libraries` that a plug-in has loaded for itself.
 */
void* nextSymbol(const char* name, std::initializer_list<const char*> libraries);

}  // namespace carbon
