#pragma once

#include "core/gles/features.h"

namespace carbon::gles {

/** Where the members of a linked program's uniform and storage blocks lie. */
std::vector<GLBlockMember> blockMembersOf(const Features& features, GLuint program);

}  // namespace carbon::gles
