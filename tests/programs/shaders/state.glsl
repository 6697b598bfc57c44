// What the fragment shaders that draw from a buffer share: a word for each pixel, which also chooses its samples.
#include "stir.glsl"
layout(binding = 0) readonly buffer State { uint state[]; };
layout(push_constant) uniform Constants { uint seed; };

uint cover() {
  uint word = stir(state[indexAt(gl_FragCoord)], seed);
  gl_SampleMask[0] = int(stir(word, 1u));
  gl_FragDepth = float(word >> 8) / 16777216.0;
  return word;
}
