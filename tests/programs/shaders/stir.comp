#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
layout(binding = 1) buffer Source { uint source[]; };
layout(constant_id = 7) const uint salt = 0;

void main() {
  uint i = gl_GlobalInvocationID.x;
  result[i] = stir(source[i], seed + salt);
}
