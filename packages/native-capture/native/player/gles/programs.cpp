// Locations and block indices are the linker's choice, so each link is matched by name with the recorded one.
#include "gles/overrides.h"

namespace carbon::gles {
namespace {

using Interface = std::optional<GLProgramInterface>;

std::string elementName(const GLUniform& uniform, size_t element) {
  if (!element) return uniform.name;
  return uniform.name.substr(0, uniform.name.rfind('[')) + '[' + std::to_string(element) + ']';
}

void matchLink(Decoding& d, GLuint program, const Interface& recorded) {
  if (!recorded) return;
  GLint status = 0;
  driver::glGetProgramiv(program, GL_LINK_STATUS, &status);
  if (!status) {
    char log[512] = "";
    driver::glGetProgramInfoLog(program, sizeof log, nullptr, log);
    throw CallError(std::string("the program linked in the recording, but not here: ") + log);
  }
  Linked& linked = d.context->group.programs[program] = {};
  for (const GLUniform& uniform : recorded->uniforms) {
    for (size_t element = 0; element < uniform.locations.size(); element++) {
      const std::string name = elementName(uniform, element);
      linked.locations[uniform.locations[element]] = driver::glGetUniformLocation(program, name.c_str());
    }
  }
  for (const GLUniformBlock& block : recorded->uniformBlocks) {
    linked.blocks.push_back(driver::glGetUniformBlockIndex(program, block.name.c_str()));
  }
}

/** A uniform that this link lacks gets -1, which calls ignore. */
GLint translate(const Linked& linked, GLint recorded) {
  const auto found = linked.locations.find(recorded);
  return found == linked.locations.end() ? -1 : found->second;
}

GLuint uniformTarget(const Features& features) {
  GLint program = getInteger(GL_CURRENT_PROGRAM);
  const GLuint pipeline = !program && features.pipelines ? getInteger(GL_PROGRAM_PIPELINE_BINDING) : 0;
  if (pipeline)
    features.named(31, driver::glGetProgramPipelineiv, driver::glGetProgramPipelineivEXT)(pipeline, GL_ACTIVE_PROGRAM,
                                                                                          &program);
  return program;
}

}  // namespace

GLint Decoding::location() {
  if (!context->uniformTarget) context->uniformTarget = &context->group.programs[uniformTarget(context->features)];
  return translate(*context->uniformTarget, i32());
}

GLint Decoding::location(GLuint program) { return translate(context->group.programs[program], i32()); }

GLuint Decoding::blockIndex(GLuint program) {
  const std::vector<GLuint>& blocks = context->group.programs[program].blocks;
  const uint32_t recorded = u32();
  return recorded < blocks.size() ? blocks[recorded] : GL_INVALID_INDEX;
}

void instead::glUniformBlockBinding(Decoding&, GLuint program, GLuint index, GLuint binding,
                                    PFN_glUniformBlockBinding real) {
  if (index != GL_INVALID_INDEX) real(program, index, binding);
}

void instead::glLinkProgram(Decoding& d, GLuint program, const Interface& linked, PFN_glLinkProgram real) {
  // Vertex arrays outlive programs, so attributes are put where they were, and not translated.
  for (const GLAttribute& attribute : linked ? linked->attributes : std::vector<GLAttribute>()) {
    driver::glBindAttribLocation(program, attribute.location, attribute.name.c_str());
  }
  real(program);
  matchLink(d, program, linked);
}

void instead::glProgramBinary(Decoding& d, GLuint program, GLenum format, const void* binary, GLsizei length,
                              const Interface& linked, PFN_glProgramBinary real) {
  real(program, format, binary, length);
  matchLink(d, program, linked);
}

void instead::glCreateShaderProgramv(Decoding& d, GLenum type, GLsizei count, const GLchar* const* strings,
                                     const Interface& linked, uint64_t id, PFN_glCreateShaderProgramv) {
  // Step by step, as the specification defines it, so that attributes can be bound before the link.
  const GLuint shader = driver::glCreateShader(type);
  const GLuint program = driver::glCreateProgram();
  d.player.bind(id, program);
  driver::glShaderSource(shader, count, strings, nullptr);
  driver::glCompileShader(shader);
  d.context->features.named(31, driver::glProgramParameteri, driver::glProgramParameteriEXT)(
      program, GL_PROGRAM_SEPARABLE, GL_TRUE);
  driver::glAttachShader(program, shader);
  driver::glDeleteShader(shader);
  glLinkProgram(d, program, linked, driver::glLinkProgram.get());
  driver::glDetachShader(program, shader);
}

void instead::glUseProgram(Decoding& d, GLuint program, PFN_glUseProgram real) {
  real(program);
  d.context->uniformTarget = nullptr;
}

void instead::glBindProgramPipeline(Decoding& d, GLuint pipeline, PFN_glBindProgramPipeline real) {
  real(pipeline);
  d.context->uniformTarget = nullptr;
}

void instead::glActiveShaderProgram(Decoding& d, GLuint pipeline, GLuint program, PFN_glActiveShaderProgram real) {
  real(pipeline, program);
  d.context->uniformTarget = nullptr;
}

}  // namespace carbon::gles
