#include "samples.glsl"
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) writeonly buffer Staging { uint words[]; };

void main() {
  uvec3 at = gl_GlobalInvocationID;
  if (at.x >= width || at.y >= height) return;
  uvec4 bits = bitsOf(texelFetch(source, ivec2(at.xy), int(at.z)));
  for (uint word = 0u; word < count; word++) words[indexOf(at.xy, at.z) + word] = bits[word];
}
