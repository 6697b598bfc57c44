// Stirs every bit of every sample of two layers into the result.
#include "kernel.glsl"

void main() {
  uint i = gl_GlobalInvocationID.x;
  uint word = result[i];
  for (int at = 0; at < 8; at++) {
    uvec4 bits = bitsOf(texelFetch(source, ivec3(i % 64, i / 64, at / 4), at % 4));
    word = stir(stir(stir(stir(word, bits.x), bits.y), bits.z), bits.w);
  }
  result[i] = word;
}
