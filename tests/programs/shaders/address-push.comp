#version 450
#extension GL_GOOGLE_include_directive : require
#include "addresses.glsl"
#include "stir.glsl"
layout(local_size_x = 64) in;
layout(push_constant) uniform Constants {
  uint seed;
  Words result;
  Words source;
};

void main() {
  uint i = gl_GlobalInvocationID.x;
  result.words[i] = stir(source.words[i], seed);
}
