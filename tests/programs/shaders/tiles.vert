#version 450
// Instance N is the Nth of 8 x 8 tiles. Bit 0 of a corner is x, and bit 1 is y.
layout(location = 0) in uint corner;
layout(location = 1) in uint tileSeed;
layout(location = 0) flat out uint seed;

void main() {
  seed = tileSeed;
  vec2 at = vec2(gl_InstanceIndex % 8, gl_InstanceIndex / 8) + vec2(corner & 1, corner >> 1);
  gl_Position = vec4(at / 4 - 1, 0, 1);
}
