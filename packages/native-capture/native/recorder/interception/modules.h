// What the files of this folder, and an API's search for its real functions, ask of the dynamic linker.
#pragma once

#include <dlfcn.h>

#include "recorder/interception/symbols.h"

namespace carbon {

/** The API whose names begin as this one does, or null. */
const InterceptedApi* apiOf(const char* name);

/** Zeros for an address that lies in no module. */
Dl_info moduleOf(const void* address);
bool isOurs(const void* address);
/** Whether a file is one of the libraries through which programs reach an API, such as libGL.so.1. */
bool isApiLibrary(const char* path);
inline bool isInApiLibrary(const void* address) { return isApiLibrary(moduleOf(address).dli_fname); }

/** Looks in a library only if it is loaded. If the name is there, the library stays loaded for good. */
void* loadedSymbol(const char* file, const char* name);

}  // namespace carbon
