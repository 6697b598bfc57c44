#version 450
#extension GL_GOOGLE_include_directive : require
#include "addresses.glsl"
#include "kernel.glsl"
layout(buffer_reference, buffer_reference_align = 8) readonly buffer Span { uint64_t begin, end; };
layout(buffer_reference, buffer_reference_align = 8) readonly buffer Link { Span span; };
layout(binding = 1) readonly buffer Table { Link link; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  uint count = uint(link.span.end - link.span.begin) / 4u;
  result[i] = stir(Words(link.span.begin).words[i], count + seed);
}
