#version 450
#extension GL_GOOGLE_include_directive : require
#include "state.glsl"
layout(location = 0) out uvec4 color;

void main() { color = (uvec4(cover()) >> uvec4(0, 8, 16, 24)) & 255u; }
