#version 450
#extension GL_GOOGLE_include_directive : require
#include "write.glsl"
layout(location = 0) out uvec4 colour;

void main() {
  uvec4 at = chooseSample() + min(uvec4(0, 1, 2, 3), count - 1u);
  colour = uvec4(words[at.x], words[at.y], words[at.z], words[at.w]);
}
