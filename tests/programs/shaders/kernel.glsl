// What the compute shaders share: one word of the result for each invocation, and a seed.
#include "stir.glsl"
layout(local_size_x = 64) in;
layout(binding = 0) buffer Result { uint result[]; };
layout(push_constant) uniform Constants { uint seed; };
