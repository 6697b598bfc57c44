#version 450
#extension GL_GOOGLE_include_directive : require
#include "stir.glsl"
layout(push_constant) uniform Constants {
  layout(offset = 20) uint both;
  layout(offset = 124) uint own;
};
layout(location = 0) flat in uint seed;
layout(location = 0) out vec4 color;

void main() { color = toColor(stir(indexAt(gl_FragCoord), seed + stir(both, own))); }
