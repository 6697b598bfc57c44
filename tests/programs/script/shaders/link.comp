#version 460
#extension GL_GOOGLE_include_directive : require
#include "constants.glsl"

layout(binding = 0) writeonly buffer Link { uvec2 first, last; };

void main() {
  first = begin;
  last = end;
}
