#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
layout(binding = 1) buffer First { uint first[]; };
layout(binding = 2) buffer Second { uint second[]; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  result[i] = stir(stir(first[i], seed), second[i]);
}
