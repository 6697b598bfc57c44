#version 450
#extension GL_GOOGLE_include_directive : require
#include "stir.glsl"
layout(local_size_x = 64) in;
layout(binding = 0, r32ui) uniform writeonly uimage2D result;
layout(binding = 1) uniform usamplerBuffer source;
layout(push_constant) uniform Constants { uint seed; };

void main() {
  int i = int(gl_GlobalInvocationID.x);
  imageStore(result, ivec2(i % 64, i / 64), uvec4(stir(texelFetch(source, i).x, seed)));
}
