#pragma once

namespace carbon::gles {

/**
 * What to give a program for a command that the model lacks. In a recorded context, an alias of a recorded command is
 * recorded as that command. Any other prints a warning, and calls `real`.
 */
void* unknownEntryPoint(const char* name, void* real);

}  // namespace carbon::gles
