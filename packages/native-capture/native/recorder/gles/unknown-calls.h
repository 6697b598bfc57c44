#pragma once

namespace carbon::gles {

/** A function that records `name` and calls `real`, or `real` itself once there are too many. */
void* unknownEntryPoint(const char* name, void* real);

}  // namespace carbon::gles
