#version 450
// cover.vert, with one word of transform feedback for each vertex.
layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint captured;

void main() {
  captured = gl_VertexIndex;
  gl_Position = vec4((gl_VertexIndex & 1) * 4 - 1, (gl_VertexIndex & 2) * 2 - 1, 0, 1);
}
