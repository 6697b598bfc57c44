#include "core/gles/block-members.h"

namespace carbon::gles {
namespace {

void addUniforms(GLuint program, std::vector<GLBlockMember>& members) {
  GLint blocks = 0, count = 0, longest = 0;
  driver::glGetProgramiv(program, GL_ACTIVE_UNIFORM_BLOCKS, &blocks);
  if (!blocks) return;
  driver::glGetProgramiv(program, GL_ACTIVE_UNIFORMS, &count);
  driver::glGetProgramiv(program, GL_ACTIVE_UNIFORM_MAX_LENGTH, &longest);
  std::vector<char> name(longest + 1);
  for (GLuint index = 0; index < GLuint(count); index++) {
    const auto ask = [&](GLenum property) {
      GLint value = 0;
      driver::glGetActiveUniformsiv(program, 1, &index, property, &value);
      return value;
    };
    if (ask(GL_UNIFORM_BLOCK_INDEX) < 0) continue;
    GLint size;
    GLenum type;
    driver::glGetActiveUniform(program, index, GLsizei(name.size()), nullptr, &size, &type, name.data());
    members.push_back(
        {name.data(), false, ask(GL_UNIFORM_OFFSET), ask(GL_UNIFORM_ARRAY_STRIDE), ask(GL_UNIFORM_MATRIX_STRIDE)});
  }
}

void addBufferVariables(GLuint program, std::vector<GLBlockMember>& members) {
  GLint count = 0, longest = 0;
  driver::glGetProgramInterfaceiv(program, GL_BUFFER_VARIABLE, GL_ACTIVE_RESOURCES, &count);
  if (!count) return;
  driver::glGetProgramInterfaceiv(program, GL_BUFFER_VARIABLE, GL_MAX_NAME_LENGTH, &longest);
  std::vector<char> name(longest + 1);
  constexpr GLenum properties[] = {GL_OFFSET, GL_ARRAY_STRIDE, GL_MATRIX_STRIDE, GL_TOP_LEVEL_ARRAY_STRIDE};
  for (GLuint index = 0; index < GLuint(count); index++) {
    GLint values[4] = {};
    driver::glGetProgramResourceName(program, GL_BUFFER_VARIABLE, index, GLsizei(name.size()), nullptr, name.data());
    driver::glGetProgramResourceiv(program, GL_BUFFER_VARIABLE, index, 4, properties, 4, nullptr, values);
    members.push_back({name.data(), true, values[0], values[1], values[2], values[3]});
  }
}

}  // namespace

std::vector<GLBlockMember> blockMembersOf(const Features& features, GLuint program) {
  std::vector<GLBlockMember> members;
  if (features.version >= 30) addUniforms(program, members);
  if (features.version >= 31) addBufferVariables(program, members);
  return members;
}

}  // namespace carbon::gles
