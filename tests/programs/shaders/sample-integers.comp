#version 450
#extension GL_GOOGLE_include_directive : require
layout(binding = 1) uniform usampler2DMSArray source;
uvec4 bitsOf(uvec4 texel) { return texel; }
#include "sample-bits.glsl"
