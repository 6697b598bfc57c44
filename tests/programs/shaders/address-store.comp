#version 450
#extension GL_GOOGLE_include_directive : require
#include "addresses.glsl"
layout(local_size_x = 64) in;
layout(buffer_reference, buffer_reference_align = 8) buffer Link { uint64_t next; };
layout(push_constant) uniform Constants { layout(offset = 8) Link link; uint64_t next; };

void main() {
  if (gl_GlobalInvocationID.x == 0u) link.next = next;
}
