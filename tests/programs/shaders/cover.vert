#version 450
// One triangle over the whole target. The scissor chooses what it touches.
layout(push_constant) uniform Constants { layout(offset = 4) float depth; };

void main() { gl_Position = vec4((gl_VertexIndex & 1) * 4 - 1, (gl_VertexIndex & 2) * 2 - 1, depth, 1); }
