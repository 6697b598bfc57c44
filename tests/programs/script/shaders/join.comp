#version 460
#extension GL_GOOGLE_include_directive : require
#include "constants.glsl"

layout(local_size_x = 16) in;
layout(binding = 0) buffer Target { uint target[]; };
#if defined(STORAGE)
layout(binding = 1) readonly buffer Source { uint source[]; };
uint read(int at) { return source[at % source.length()]; }
#elif defined(UNIFORM)
layout(binding = 1) uniform Source { uvec4 source[16]; };
uint read(int at) { return source[at / 4 % 16][at % 4]; }
#else
layout(binding = 1) uniform usamplerBuffer source;
uint read(int at) { return texelFetch(source, at % textureSize(source)).x; }
#endif

void main() {
  for (int at = int(gl_LocalInvocationIndex); at < target.length(); at += 16) {
    target[at] = stir(stir(keep != 0 ? target[at] : uint(at), read(at)), seed);
  }
}
