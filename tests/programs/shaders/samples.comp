#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
layout(binding = 1) uniform sampler2DMS source;

void main() {
  uint i = gl_GlobalInvocationID.x;
  ivec2 at = ivec2(i % 64, i / 64);
  uint word = toWord(texelFetch(source, at, 0));
  for (int s = 1; s < 4; s++) word = stir(stir(word, seed), toWord(texelFetch(source, at, s)));
  result[i] = word;
}
