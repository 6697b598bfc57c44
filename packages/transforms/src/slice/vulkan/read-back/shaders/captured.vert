#version 450
layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint captured;

void main() {
  captured = 0u;
  gl_Position = vec4(0, 0, 0, 1);
}
