#version 460
#extension GL_GOOGLE_include_directive : require
#include "constants.glsl"
#include "texel.glsl"

layout(local_size_x = 16) in;
layout(binding = 0) buffer Target { uint target[]; };
layout(binding = 1) uniform OF_CLASS(TYPE) source;

// A level stands for a sample where there are several.
#if defined(IS_2DMSArray)
#define LEVELS 4
#define SIZE textureSize(source)
#else
#define LEVELS textureQueryLevels(source)
#endif
#if defined(IS_1DArray) || defined(IS_2D)
#define SIZE ivec3(textureSize(source, level), 1)
#define READ texelFetch(source, at.xy, level)
#elif defined(IS_Cube)
#define SIZE ivec3(textureSize(source, level), 6)
#define READ textureLod(source, vec3(at * 7 % 5 + at.zzx % 3 - at.yzz) - 1.3, level)
#else
#define READ texelFetch(source, at, level)
#endif
#ifndef SIZE
#define SIZE textureSize(source, level)
#endif

// Every texel of the view has a part in one of the target's first 16 words.
void main() {
  uint hash = stir(target[gl_LocalInvocationIndex], seed);
  for (int level = 0; level < LEVELS; level++) {
    ivec3 size = SIZE;
    for (int index = int(gl_LocalInvocationIndex); index < size.x * size.y * size.z; index += 16) {
      ivec3 at = ivec3(index % size.x, index / size.x % size.y, index / size.x / size.y);
      uvec4 bits = bitsOf(READ);
      hash = stir(stir(stir(stir(hash, bits.x), bits.y), bits.z), bits.w);
    }
  }
  target[gl_LocalInvocationIndex] = hash;
}
