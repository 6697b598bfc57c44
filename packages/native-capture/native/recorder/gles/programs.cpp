// Each link stores what the linker chose, so that a replay can match names, and a trim knows what a draw reads.
#include "core/gles/block-members.h"
#include "gles/hooks.h"
#include "recorder/gles/encoding-rules.h"

namespace carbon::gles {
namespace {

struct ProgramState : ObjectState {
  uint64_t attributes = ~uint64_t(0);
};

/** The columns and rows of a type. It has none if it is a sampler or an image. */
std::pair<int, int> shapeOf(GLenum type) {
  static constexpr GLenum vectors[][4] = {
      {GL_FLOAT, GL_FLOAT_VEC2, GL_FLOAT_VEC3, GL_FLOAT_VEC4},
      {GL_INT, GL_INT_VEC2, GL_INT_VEC3, GL_INT_VEC4},
      {GL_UNSIGNED_INT, GL_UNSIGNED_INT_VEC2, GL_UNSIGNED_INT_VEC3, GL_UNSIGNED_INT_VEC4},
      {GL_BOOL, GL_BOOL_VEC2, GL_BOOL_VEC3, GL_BOOL_VEC4},
  };
  static constexpr GLenum matrices[][3] = {
      {GL_FLOAT_MAT2, GL_FLOAT_MAT2x3, GL_FLOAT_MAT2x4},
      {GL_FLOAT_MAT3x2, GL_FLOAT_MAT3, GL_FLOAT_MAT3x4},
      {GL_FLOAT_MAT4x2, GL_FLOAT_MAT4x3, GL_FLOAT_MAT4},
  };
  for (int outer = 0; outer < 4; outer++) {
    for (int inner = 0; inner < 4; inner++) {
      if (vectors[outer][inner] == type) return {1, inner + 1};
      if (outer < 3 && inner < 3 && matrices[outer][inner] == type) return {outer + 2, inner + 2};
    }
  }
  return {};
}

GLint programParameter(GLuint program, GLenum name) {
  GLint value = 0;
  driver::glGetProgramiv(program, name, &value);
  return value;
}

/** Calls `visit(name, type, size)` for each attribute or each uniform. */
template <class Visit>
void forEachActive(GLuint program, GLenum count, GLenum longest, PFN_glGetActiveAttrib get, Visit visit) {
  std::vector<char> name(programParameter(program, longest) + 1);
  for (GLint index = 0, end = programParameter(program, count); index < end; index++) {
    GLint size = 0;
    GLenum type = GL_NONE;
    get(program, index, GLsizei(name.size()), nullptr, &size, &type, name.data());
    visit(std::string(name.data()), type, size);
  }
}

GLUniform describeUniform(GLuint program, const std::string& name, GLenum type, GLint size) {
  GLUniform uniform{name, type};
  for (GLint element = 0; element < size; element++) {
    const std::string each = element ? name.substr(0, name.rfind('[')) + '[' + std::to_string(element) + ']' : name;
    const GLint location = driver::glGetUniformLocation(program, each.c_str());
    // It lies in a block.
    if (location < 0 && !element) break;
    uniform.locations.push_back(location);
    if (shapeOf(type).first) continue;
    GLint unit = 0;
    if (location >= 0) driver::glGetUniformiv(program, location, &unit);
    uniform.units.push_back(unit);
  }
  return uniform;
}

std::vector<GLUniformBlock> uniformBlocks(GLuint program) {
  std::vector<GLUniformBlock> blocks(programParameter(program, GL_ACTIVE_UNIFORM_BLOCKS));
  std::vector<char> name(programParameter(program, GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH) + 1);
  for (GLuint index = 0; index < blocks.size(); index++) {
    driver::glGetActiveUniformBlockName(program, index, GLsizei(name.size()), nullptr, name.data());
    driver::glGetActiveUniformBlockiv(program, index, GL_UNIFORM_BLOCK_BINDING, &blocks[index].binding);
    blocks[index].name = name.data();
  }
  return blocks;
}

std::vector<int32_t> bufferBindings(GLuint program, GLenum interface) {
  GLint count = 0;
  driver::glGetProgramInterfaceiv(program, interface, GL_ACTIVE_RESOURCES, &count);
  std::vector<int32_t> bindings(count);
  for (GLint index = 0; index < count; index++) {
    driver::glGetProgramResourceiv(program, interface, index, 1, &GL_BUFFER_BINDING, 1, nullptr, &bindings[index]);
  }
  return bindings;
}

void recordBlocks(Context& context, GLuint program) {
  if (!program || !programParameter(program, GL_LINK_STATUS)) return;
  const std::vector<GLBlockMember> members = blockMembersOf(context.features, program);
  if (!members.empty()) record::carbonGlCheckBlocks(context.idOf(Kind::GLProgram, program), members);
}

}  // namespace

void after::glLinkProgram(Context& context, GLuint program) { recordBlocks(context, program); }

void after::glProgramBinary(Context& context, GLuint program, GLenum, const void*, GLsizei) {
  recordBlocks(context, program);
}

void after::glCreateShaderProgramv(Context& context, GLenum, GLsizei, const GLchar* const*, GLuint program) {
  recordBlocks(context, program);
}

std::optional<GLProgramInterface> describeProgram(Record& e, GLuint program) {
  if (e.failed || !program || !programParameter(program, GL_LINK_STATUS)) return {};
  GLProgramInterface linked;
  forEachActive(program, GL_ACTIVE_ATTRIBUTES, GL_ACTIVE_ATTRIBUTE_MAX_LENGTH, driver::glGetActiveAttrib.get(),
                [&](const std::string& name, GLenum type, GLint) {
                  const GLint location =
                      name.starts_with("gl_") ? -1 : driver::glGetAttribLocation(program, name.c_str());
                  if (location >= 0) linked.attributes.push_back({name, type, location});
                });
  forEachActive(program, GL_ACTIVE_UNIFORMS, GL_ACTIVE_UNIFORM_MAX_LENGTH, driver::glGetActiveUniform.get(),
                [&](const std::string& name, GLenum type, GLint size) {
                  GLUniform uniform = describeUniform(program, name, type, size);
                  if (!uniform.locations.empty()) linked.uniforms.push_back(std::move(uniform));
                });
  if (e.context->features.version >= 30) linked.uniformBlocks = uniformBlocks(program);
  if (e.context->features.version >= 31) {
    linked.storageBindings = bufferBindings(program, GL_SHADER_STORAGE_BLOCK);
    linked.counterBindings = bufferBindings(program, GL_ATOMIC_COUNTER_BUFFER);
  }
  // glCreateShaderProgramv's result gets its entry only later, and so counts as reading every attribute.
  if (auto* state = e.context->stateOf<ProgramState>(Kind::GLProgram, program)) {
    state->attributes = 0;
    for (const auto& [name, type, location] : linked.attributes) {
      if (location < 64) state->attributes |= ((uint64_t(1) << shapeOf(type).first) - 1) << location;
    }
  }
  return linked;
}

uint64_t activeAttributes(Context& context) {
  const GLuint program = getInteger(GL_CURRENT_PROGRAM);
  if (const auto* state = context.stateOf<ProgramState>(Kind::GLProgram, program)) return state->attributes;
  return context.features.pipelines && getInteger(GL_PROGRAM_PIPELINE_BINDING) ? ~uint64_t(0) : 0;
}

size_t uniformComponents(Record& e, GLuint program, GLint location) {
  const GLProgramInterface linked = describeProgram(e, program).value_or(GLProgramInterface{});
  for (const GLUniform& uniform : linked.uniforms) {
    const auto [columns, rows] = shapeOf(uniform.type);
    if (std::ranges::count(uniform.locations, location)) return std::max(columns * rows, 1);
  }
  return 0;
}

size_t blockValueCount(GLuint program, GLuint block, GLenum name) {
  GLint count = 1;
  if (name == GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES) {
    driver::glGetActiveUniformBlockiv(program, block, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, &count);
  }
  return count;
}

}  // namespace carbon::gles
