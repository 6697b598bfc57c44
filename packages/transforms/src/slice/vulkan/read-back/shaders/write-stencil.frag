#version 450
#extension GL_GOOGLE_include_directive : require
#include "write.glsl"

void main() {
  if ((words[chooseSample()] & stencilBit) == 0u) discard;
}
