// Reads what glReadPixels cannot: a shader samples the image, or a copy of it, into an integer framebuffer.
#include <array>
#include <cstring>
#include <utility>

#include "gles/overrides.h"
#include "player/gles/object-access.h"

namespace carbon::gles {
namespace {

using Texel = std::array<GLuint, 4>;

/** The image, as a binding point and a layer of what is bound there. */
struct Source {
  GLuint name;
  GLenum target;
  GLint level = 0;
  GLint layer = 0;
};

Source sourceOf(const GLImagePlace& place, GLuint name) {
  if (place.renderbuffer) return {name, GL_RENDERBUFFER};
  const GLenum face = place.target - GL_TEXTURE_CUBE_MAP_POSITIVE_X;
  return {name, face < 6 ? GL_TEXTURE_CUBE_MAP : place.target, place.level, face < 6 ? GLint(face) : place.layer};
}

bool isMultisample(GLenum target) {
  return target == GL_TEXTURE_2D_MULTISAMPLE || target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY;
}

void setParameter(BorrowedState& state, const Source& texture, GLenum name, GLint value) {
  GLint old = value;
  driver::glGetTexParameteriv(texture.target, name, &old);
  if (old == value) return;
  driver::glTexParameteri(texture.target, name, value);
  state.atEnd([=] {
    driver::glBindTexture(texture.target, texture.name);
    driver::glTexParameteri(texture.target, name, old);
  });
}

/** Binds the image. A texture becomes complete with just that level, whatever its other levels are. */
void bindAlone(BorrowedState& state, const Source& source) {
  if (source.target == GL_RENDERBUFFER) return state.bindRenderbuffer(source.name);
  state.atEnd([=] { driver::glBindTexture(source.target, 0); });
  driver::glBindTexture(source.target, source.name);
  if (isMultisample(source.target)) return;
  for (const GLenum name : {GL_TEXTURE_BASE_LEVEL, GL_TEXTURE_MAX_LEVEL})
    setParameter(state, source, name, source.level);
  for (const GLenum name : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
    setParameter(state, source, name, GL_NEAREST);
}

/** Makes the bound texture give its stored values. */
void sampleAsStored(BorrowedState& state, const Source& source, GLenum depthStencilMode) {
  for (const GLint channel : {0, 1, 2, 3})
    setParameter(state, source, GL_TEXTURE_SWIZZLE_R + channel, GL_RED + channel);
  if (depthStencilMode == GL_STENCIL_INDEX || (depthStencilMode && state.features.version >= 31))
    setParameter(state, source, GL_DEPTH_STENCIL_TEXTURE_MODE, depthStencilMode);
  if (isMultisample(source.target)) return;
  setParameter(state, source, GL_TEXTURE_COMPARE_MODE, GL_NONE);
  if (state.features.has("GL_EXT_texture_sRGB_decode"))
    setParameter(state, source, GL_TEXTURE_SRGB_DECODE_EXT, GL_DECODE_EXT);
}

/** Of the bound image. It is 0 unless that is multisampled. */
GLint samplesOf(const Source& source) {
  GLint samples = 0;
  if (source.target == GL_RENDERBUFFER)
    driver::glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_SAMPLES, &samples);
  if (isMultisample(source.target)) driver::glGetTexLevelParameteriv(source.target, 0, GL_TEXTURE_SAMPLES, &samples);
  return samples;
}

auto copyFunction(const Features& features) {
  if (features.version >= 32) return driver::glCopyImageSubData.get();
  if (features.has("GL_OES_copy_image")) return driver::glCopyImageSubDataOES.get();
  return features.has("GL_EXT_copy_image") ? driver::glCopyImageSubDataEXT.get() : nullptr;
}

/** Makes a texture, and leaves it bound. */
Source newTexture(BorrowedState& state, GLenum format, GLsizei width, GLsizei height, GLint samples = 0) {
  Source made{0, GLenum(samples ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D)};
  driver::glGenTextures(1, &made.name);
  state.atEnd([=] { driver::glDeleteTextures(1, &made.name); });
  bindAlone(state, made);
  if (samples) driver::glTexStorage2DMultisample(made.target, samples, format, width, height, GL_TRUE);
  if (!samples) driver::glTexStorage2D(made.target, 1, format, width, height);
  return made;
}

/** Drivers round 24-bit depth to floats in different ways, which a shader can tell from one known texel. */
void bindKnownDepth(BorrowedState& state) {
  const GLuint texel = 0xf0000000;
  driver::glActiveTexture(GL_TEXTURE1);
  newTexture(state, GL_DEPTH24_STENCIL8, 1, 1);
  driver::glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &texel);
  driver::glActiveTexture(GL_TEXTURE0);
}

/** Returns 0 if it does not link. */
GLuint link(const std::string& fragment) {
  const std::string vertex =
      fragment.substr(0, fragment.find('\n')) +
      "\nvoid main() { gl_Position = vec4(4 * (gl_VertexID & 1) - 1, 2 * (gl_VertexID & 2) - 1, 0, 1); }";
  const GLuint program = driver::glCreateProgram();
  for (const std::string* text : {&vertex, &fragment}) {
    const GLuint shader = driver::glCreateShader(text == &vertex ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER);
    const char* start = text->c_str();
    driver::glShaderSource(shader, 1, &start, nullptr);
    driver::glCompileShader(shader);
    driver::glAttachShader(program, shader);
    driver::glDeleteShader(shader);
  }
  GLint linked = 0;
  driver::glLinkProgram(program);
  driver::glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (!linked) driver::glDeleteProgram(program);
  return linked ? program : 0;
}

struct Request {
  const GLImagePlace& place;
  GLenum copyFormat;
  GLsizei columns;
  GLsizei rows;
  GLenum depthStencilMode;
  size_t texelSize;
};

std::vector<uint8_t> readTexels(const Features& features, GLuint program, Source source, const Request& request) {
  const auto& [place, copyFormat, columns, rows, depthStencilMode, texelSize] = request;
  BorrowedState state(features);
  state.newFramebuffer(GL_FRAMEBUFFER);
  const GLuint target = state.newRenderbuffer();
  driver::glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32UI, columns, rows);
  driver::glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, target);
  if (depthStencilMode == GL_DEPTH_COMPONENT) bindKnownDepth(state);
  bindAlone(state, source);
  const GLint samples = samplesOf(source);
  if (copyFormat) {
    const auto copy = copyFunction(features);
    if (!copy || (samples && features.version < 31)) return {};
    const Source made = newTexture(state, copyFormat, columns, rows, samples);
    copy(source.name, source.target, source.level, 0, 0, source.layer, made.name, made.target, 0, 0, 0, 0, place.width,
         place.height, 1);
    source = made;
  }
  sampleAsStored(state, source, depthStencilMode);
  // That also rules out sizes which the driver has not accepted.
  if (driver::glGetError()) return {};

  driver::glUseProgram(program);
  driver::glUniform1i(driver::glGetUniformLocation(program, "layer"), source.layer);
  driver::glUniform1i(driver::glGetUniformLocation(program, "knownDepth"), 1);
  driver::glViewport(0, 0, columns, rows);
  std::vector<Texel> texels(size_t(columns) * rows);
  std::vector<uint8_t> bytes(texels.size() * texelSize * std::max(samples, 1));
  for (size_t sample = 0, at = 0; at < bytes.size(); sample++) {
    driver::glUniform1i(driver::glGetUniformLocation(program, "sampleIndex"), GLint(sample));
    driver::glDrawArrays(GL_TRIANGLES, 0, 3);
    driver::glReadPixels(0, 0, columns, rows, GL_RGBA_INTEGER, GL_UNSIGNED_INT, texels.data());
    for (const Texel& texel : texels) memcpy(&bytes[std::exchange(at, at + texelSize)], texel.data(), texelSize);
  }
  return driver::glGetError() ? std::vector<uint8_t>() : bytes;
}

std::vector<uint8_t> fetchTexels(Decoding& d, const std::string& shader, const Request& request) {
  const ObjectAccess access(d, request.place.texture | request.place.renderbuffer);
  if (!access.features || access.features->version < 30) return {};
  std::shared_ptr<StagingContext>& staging = d.player.staging;
  if (!staging || staging->group != access.group) {
    staging = std::make_shared<StagingContext>(driver::eglGetCurrentDisplay(), configOfCurrentContext(),
                                               driver::eglGetCurrentContext(), access.group);
  }
  if (!staging->handle) return {};
  const BorrowedContext borrowed(staging->display, staging->handle);
  if (!borrowed.isCurrent) return {};
  if (!staging->programs.contains(shader)) staging->programs[shader] = link(shader);
  const GLuint program = staging->programs[shader];
  if (!program) return {};
  auto bytes = readTexels(*access.features, program, sourceOf(request.place, access.name), request);
  // An error that is left would fail the next fetch.
  driver::glGetError();
  return bytes;
}

}  // namespace

void instead::carbonGlFetchTexels(Decoding& d, const GLImagePlace& place, GLenum copyFormat, int32_t columns,
                                  int32_t rows, GLenum depthStencilMode, const std::string& shader,
                                  uint32_t texelSize) {
  if (!texelSize || texelSize > sizeof(Texel)) throw CallError("a texel must have 1 to 16 bytes");
  const auto bytes = fetchTexels(d, shader, {place, copyFormat, columns, rows, depthStencilMode, texelSize});
  d.session.fetched(bytesAt(bytes.data(), bytes.size()));
}

}  // namespace carbon::gles
