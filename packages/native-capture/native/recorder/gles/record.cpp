#include "recorder/gles/record.h"

namespace carbon::gles {

void Record::texts(const GLchar* const* list, GLsizei count, const GLint* lengths) {
  if (failed || !list) return u32(0);
  u64(uint64_t(count) + 1);
  for (GLsizei at = 0; at < count; at++) text(list[at], lengths ? lengths[at] : -1);
}

void Record::labelled(GLenum kind, GLuint name) {
  static constexpr struct {
    GLenum core, extension;
    Kind kind;
  } kinds[] = {
      {GL_BUFFER, GL_BUFFER_OBJECT_EXT, Kind::GLBuffer},
      {GL_SHADER, GL_SHADER_OBJECT_EXT, Kind::GLShader},
      {GL_PROGRAM, GL_PROGRAM_OBJECT_EXT, Kind::GLProgram},
      {GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_OBJECT_EXT, Kind::GLVertexArray},
      {GL_QUERY, GL_QUERY_OBJECT_EXT, Kind::GLQuery},
      {GL_PROGRAM_PIPELINE, GL_PROGRAM_PIPELINE_OBJECT_EXT, Kind::GLProgramPipeline},
      {GL_TRANSFORM_FEEDBACK, GL_TRANSFORM_FEEDBACK, Kind::GLTransformFeedback},
      {GL_SAMPLER, GL_SAMPLER, Kind::GLSampler},
      {GL_TEXTURE, GL_TEXTURE, Kind::GLTexture},
      {GL_RENDERBUFFER, GL_RENDERBUFFER, Kind::GLRenderbuffer},
      {GL_FRAMEBUFFER, GL_FRAMEBUFFER, Kind::GLFramebuffer},
  };
  const auto* found =
      std::ranges::find_if(kinds, [&](const auto& each) { return each.core == kind || each.extension == kind; });
  u64(found == std::end(kinds) ? 0 : context->idOf(found->kind, name));
}

}  // namespace carbon::gles
