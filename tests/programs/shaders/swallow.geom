#version 450
// Emits nothing, so a draw shows whether it is still bound.
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

void main() {}
