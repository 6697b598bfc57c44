#include "samples.glsl"
layout(binding = 0) readonly buffer Staging { uint words[]; };

// Makes the fragment cover just one sample, and returns where that sample lies.
uint chooseSample() {
  gl_SampleMask[0] = 1 << drawnSample;
  return indexOf(uvec2(gl_FragCoord.xy), drawnSample);
}
