#version 450
#extension GL_GOOGLE_include_directive : require
#include "stir.glsl"
layout(push_constant) uniform Constants {
  layout(offset = 16) uint own;
  uint both;
};
layout(location = 0) flat out uint seed;

void main() {
  seed = stir(own, both);
  gl_Position = vec4((gl_VertexIndex & 1) * 4 - 1, (gl_VertexIndex & 2) * 2 - 1, 0, 1);
}
