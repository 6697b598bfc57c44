// Where the samples of one aspect lie in the staging buffer. `first` and `count` are in words.
layout(push_constant) uniform Constants { uint first, count, width, height, drawnSample, stencilBit; };

uint indexOf(uvec2 at, uint number) { return first + ((number * height + at.y) * width + at.x) * count; }
