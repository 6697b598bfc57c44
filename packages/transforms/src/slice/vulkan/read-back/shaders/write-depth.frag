#version 450
#extension GL_GOOGLE_include_directive : require
#include "write.glsl"

void main() { gl_FragDepth = uintBitsToFloat(words[chooseSample()]); }
