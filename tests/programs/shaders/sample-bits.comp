#version 450
#extension GL_GOOGLE_include_directive : require
layout(binding = 1) uniform sampler2DMSArray source;
uvec4 bitsOf(vec4 texel) { return floatBitsToUint(texel); }
#include "sample-bits.glsl"
