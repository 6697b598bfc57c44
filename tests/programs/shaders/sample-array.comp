#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
layout(binding = 1) uniform sampler2D sources[3];

void main() {
  uint i = gl_GlobalInvocationID.x;
  ivec2 at = ivec2(i % 64, i / 64);
  result[i] = stir(stir(toWord(texelFetch(sources[1], at, 0)), seed), toWord(texelFetch(sources[2], at, 0)));
}
