#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_samplerless_texture_functions : require
layout(binding = 1) uniform utexture2DMS source;
uvec4 bitsOf(uvec4 texel) { return texel; }
#include "read.glsl"
