#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
layout(binding = 1) uniform texture2D source;
layout(binding = 2) uniform sampler reader;

void main() {
  uint i = gl_GlobalInvocationID.x;
  vec2 at = (vec2(i % 64 + 32, i / 64) + 0.5) / 64;
  result[i] = stir(toWord(textureLod(sampler2D(source, reader), at, 0)), seed);
}
