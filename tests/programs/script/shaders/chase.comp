#version 460
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_buffer_reference_uvec2 : require
#include "constants.glsl"

layout(local_size_x = 16) in;
layout(binding = 0) buffer Target { uint target[]; };
layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint words[]; };
layout(buffer_reference, buffer_reference_align = 8) readonly buffer Link { uvec2 first, last; };

// Follows links to a span of words, which it reads or writes.
void main() {
  uvec2 first = begin, last = end;
  for (uint left = depth; left > 0; left--) {
    last = Link(first).last;
    first = Link(first).first;
  }
  for (uint at = gl_LocalInvocationIndex; at < min((last.x - first.x) / 4, target.length()); at += 16) {
#ifdef WRITE
    Words(first).words[at] = stir(stir(Words(first).words[at], target[at]), seed);
#else
    target[at] = stir(stir(Words(first).words[at], target[at]), seed);
#endif
  }
}
