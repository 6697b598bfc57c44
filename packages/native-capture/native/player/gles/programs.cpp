// Locations and block indices are the linker's choice, so each link is matched by name with the recorded one.
#include "core/gles/block-members.h"
#include "gles/overrides.h"
#include "player/gles/object-access.h"

namespace carbon::gles {
namespace {

using Interface = std::optional<GLProgramInterface>;

std::string elementName(const GLUniform& uniform, size_t element) {
  if (!element) return uniform.name;
  return uniform.name.substr(0, uniform.name.rfind('[')) + '[' + std::to_string(element) + ']';
}

std::string infoLog(GLuint object, PFN_glGetProgramiv get, PFN_glGetProgramInfoLog read) {
  GLint length = 0;
  get(object, GL_INFO_LOG_LENGTH, &length);
  std::string log(std::max(length, 1), 0);
  read(object, GLsizei(log.size()), nullptr, log.data());
  return log.substr(0, log.find_last_not_of(std::string_view("\n \0", 3)) + 1);
}

const char* stageName(GLenum type) {
  constexpr std::pair<GLenum, const char*> names[] = {
      {GL_VERTEX_SHADER, "vertex"},
      {GL_TESS_CONTROL_SHADER, "tessellation control"},
      {GL_TESS_EVALUATION_SHADER, "tessellation evaluation"},
      {GL_GEOMETRY_SHADER, "geometry"},
      {GL_FRAGMENT_SHADER, "fragment"},
  };
  const auto* found = std::ranges::find(names, type, &std::pair<GLenum, const char*>::first);
  return found == std::end(names) ? "compute" : found->second;
}

/** The compile logs of the shaders that failed, since the link's own log then says no more than that. */
std::string whyNotLinked(GLuint program) {
  GLuint shaders[16];
  GLsizei count = 0;
  driver::glGetAttachedShaders(program, std::size(shaders), &count, shaders);
  std::string causes;
  for (const GLuint shader : std::span(shaders, count)) {
    GLint compiled = 0, type = 0;
    driver::glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    driver::glGetShaderiv(shader, GL_SHADER_TYPE, &type);
    if (compiled) continue;
    causes += std::string(causes.empty() ? "its " : "\nits ") + stageName(type) + " shader does not compile: " +
              infoLog(shader, driver::glGetShaderiv.get(), driver::glGetShaderInfoLog.get());
  }
  return causes.empty() ? infoLog(program, driver::glGetProgramiv.get(), driver::glGetProgramInfoLog.get()) : causes;
}

/** Empty if the two lie alike. */
std::string differenceOf(const GLBlockMember& recorded, const GLBlockMember& here) {
  constexpr std::pair<int32_t GLBlockMember::*, const char*> properties[] = {
      {&GLBlockMember::offset, "offset"},
      {&GLBlockMember::arrayStride, "array stride"},
      {&GLBlockMember::matrixStride, "matrix stride"},
      {&GLBlockMember::topLevelArrayStride, "top-level array stride"},
  };
  for (const auto& [property, words] : properties) {
    if (recorded.*property == here.*property) continue;
    return recorded.name + " in a " + (recorded.storage ? "storage" : "uniform") + " block has the " + words + ' ' +
           std::to_string(here.*property) + " here, and had " + std::to_string(recorded.*property) +
           " in the recording";
  }
  return "";
}

void matchLink(Decoding& d, GLuint program, const Interface& recorded) {
  if (!recorded) return;
  GLint status = 0;
  driver::glGetProgramiv(program, GL_LINK_STATUS, &status);
  if (!status) throw CallError("the program linked in the recording, but not here: " + whyNotLinked(program));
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

/** In a block of `shared` or `packed` layout the driver chooses the offsets, and the trace's buffers follow the old
 * ones. */
void instead::carbonGlCheckBlocks(Decoding& d, uint64_t id, const std::vector<GLBlockMember>& recorded) {
  const ObjectAccess access(d, id);
  if (!access.features) throw CallError("no context has the program");
  GLint linked = 0;
  driver::glGetProgramiv(access.name, GL_LINK_STATUS, &linked);
  // The link has said why.
  if (!linked) return d.player.reportError();
  std::map<std::pair<std::string, bool>, GLBlockMember> here;
  for (const GLBlockMember& member : blockMembersOf(*access.features, access.name))
    here[{member.name, member.storage}] = member;
  for (const GLBlockMember& member : recorded) {
    const auto found = here.find({member.name, member.storage});
    const std::string difference = found == here.end() ? "" : differenceOf(member, found->second);
    if (difference.empty()) continue;
    const std::string text = "program " + std::to_string(id) + " will read other bytes of its buffers: " + difference;
    return d.session.options.check ? d.session.error(text) : d.session.warn(text);
  }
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
