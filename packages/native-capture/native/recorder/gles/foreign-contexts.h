#pragma once

namespace carbon::gles {

/** Says once that a context's calls go unrecorded. */
void warnOfForeignContext(const char* api);

/** What to give a program that looked up a GLX function, and found the real one at `found`. */
void* substituteGlx(const char* name, void* found);

}  // namespace carbon::gles
