#version 450
#extension GL_GOOGLE_include_directive : require
#include "stir.glsl"
layout(binding = 1) uniform sampler2D source;
layout(push_constant) uniform Constants { uint seed; };
layout(location = 0) out vec4 color;

void main() { color = toColor(stir(toWord(texelFetch(source, ivec2(gl_FragCoord), 0)), seed)); }
