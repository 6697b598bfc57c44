#pragma once

#include "recorder/gles/context.h"

namespace carbon::gles {

/** Under `apiValidation.enable`, asks the current context for its debug messages. */
void startValidation(Context& context);

}  // namespace carbon::gles
