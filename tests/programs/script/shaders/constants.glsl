#include "../../shaders/stir.glsl"

layout(push_constant) uniform Constants {
  uint seed;
  // Zero overwrites the whole target. Otherwise what was there has a part in the result.
  uint keep;
  uvec2 begin, end;
  // How many links lie between `begin` and the words.
  uint depth;
};
