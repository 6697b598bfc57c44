#version 450
#extension GL_GOOGLE_include_directive : require
#include "addresses.glsl"
#include "kernel.glsl"
layout(constant_id = 0) const uint64_t address = 0ul;

void main() {
  uint i = gl_GlobalInvocationID.x;
  uint64_t source = address;
  result[i] = stir(Words(source).words[i], seed);
}
