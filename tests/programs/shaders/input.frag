#version 450
#extension GL_GOOGLE_include_directive : require
#include "stir.glsl"
layout(binding = 0, input_attachment_index = 0) uniform subpassInput source;
layout(push_constant) uniform Constants { uint seed; };
layout(location = 0) out vec4 color;

void main() { color = toColor(stir(toWord(subpassLoad(source)), seed)); }
