// The dynamic linker binds two kinds of call past a preloaded library: those of a plug-in that was loaded with
// RTLD_DEEPBIND, and those of functions that the recorder does not export. It exports no extension's commands, since
// libraries keep pointers to them in variables of the same names. These calls are caught in their callers' GOTs.
#pragma once

namespace carbon {

/** Whether `watchImports` is due at each lookup and load. dlsym reads it before anything is set up. */
inline bool importsWatched = false;

/** Redirects the imports of the modules that have been loaded since the last time. */
void watchImports() noexcept;
/** Before a library is loaded with RTLD_DEEPBIND. */
void expectDeepBinding() noexcept;

}  // namespace carbon
