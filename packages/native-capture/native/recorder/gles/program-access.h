#pragma once

namespace carbon::gles {

void offerProgramAccess();

}  // namespace carbon::gles
