#version 450
#extension GL_GOOGLE_include_directive : require
#include "addresses.glsl"
#include "kernel.glsl"
layout(buffer_reference, buffer_reference_align = 8) buffer Link { uint64_t source; };
layout(binding = 1) buffer Table { Link link; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  result[i] = stir(Words(link.source).words[i], seed);
}
