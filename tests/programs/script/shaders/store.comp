#version 460
#extension GL_GOOGLE_include_directive : require
#include "constants.glsl"
#include "texel.glsl"

layout(local_size_x = 16) in;
#ifdef MODIFY
layout(binding = 0, r32ui) uniform OF_CLASS(TYPE) target;
#else
layout(binding = 0) writeonly uniform OF_CLASS(TYPE) target;
#endif
layout(binding = 1) readonly buffer Source { uint source[]; };

void main() {
#ifdef IS_1DArray
  ivec3 size = ivec3(imageSize(target), 1);
#else
  ivec3 size = imageSize(target);
#endif
  for (int index = int(gl_LocalInvocationIndex); index < size.x * size.y * size.z; index += 16) {
    ivec3 at = ivec3(index % size.x, index / size.x % size.y, index / size.x / size.y);
    uint word = stir(source[index % source.length()] + index, seed);
    if (keep != 0 && word % 3 == 0) continue;
#if defined(MODIFY)
    imageStore(target, at, uvec4(stir(imageLoad(target, at).x, word)));
#elif defined(IS_1DArray)
    imageStore(target, at.xy, texelOf(word));
#elif defined(IS_2DMSArray)
    for (int each = 0; each < 4; each++) imageStore(target, at, each, texelOf(stir(word, each)));
#else
    imageStore(target, at, texelOf(word));
#endif
  }
}
