#pragma once

#include "recorder/gles/context.h"

namespace carbon::gles {

/** What the current context says of itself once extensions are hidden and the options applied. */
Answers answersFor(const Features& features);

}  // namespace carbon::gles
