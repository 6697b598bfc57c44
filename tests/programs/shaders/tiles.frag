#version 450
#extension GL_GOOGLE_include_directive : require
#include "stir.glsl"
layout(location = 0) flat in uint seed;
layout(location = 0) out vec4 color;

void main() { color = toColor(stir(indexAt(gl_FragCoord), seed)); }
