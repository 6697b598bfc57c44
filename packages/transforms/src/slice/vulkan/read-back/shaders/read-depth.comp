#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_samplerless_texture_functions : require
layout(binding = 1) uniform texture2DMS source;
uvec4 bitsOf(vec4 texel) { return floatBitsToUint(texel); }
#include "read.glsl"
