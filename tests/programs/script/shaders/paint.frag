#version 460
#extension GL_GOOGLE_include_directive : require
#include "constants.glsl"
#include "texel.glsl"

layout(binding = 0) readonly buffer Source { uint source[]; };
layout(location = 0) flat in uint salt;
layout(location = 0) out TEXEL color;

// Each sample gets a colour and a depth of its own, or is left as it was.
void main() {
  int index = 4 * (int(gl_FragCoord.y) * 16 + int(gl_FragCoord.x)) + gl_SampleID;
  uint word = stir(source[index % source.length()] + index, seed + salt);
  if (word % 5 == 0) discard;
  color = texelOf(word);
  gl_FragDepth = float(word >> 22) / 1024;
}
