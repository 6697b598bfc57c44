#version 460

layout(location = 0) in uint given;
layout(location = 0) flat out uint salt;

void main() {
  salt = given;
  gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1);
}
