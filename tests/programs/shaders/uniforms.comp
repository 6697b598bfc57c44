#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
layout(binding = 1) uniform Block { uvec4 words[4]; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  result[i] = stir(stir(i, seed), words[i / 4 % 4][i % 4]);
}
