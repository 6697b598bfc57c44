// The overrides, disables and alignments. Each is given once, so that every way of asking agrees.
#include "recorder/gles/answers.h"

#include <set>
#include <sstream>

#include "gles/extensions.h"
#include "gles/hooks.h"
#include "recorder/gles/encoding-rules.h"
#include "recorder/settings.h"

namespace carbon::gles {
namespace {

bool isShown(std::string_view name) {
  const Settings& chosen = settings();
  const auto mentions = [&](std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(parts, [&](std::string_view part) { return name.find(part) != name.npos; });
  };
  return std::ranges::binary_search(kShownExtensions, name) && !std::ranges::count(chosen.disableExtensions, name) &&
         !(chosen.disableBC && mentions({"_s3tc", "_dxt", "_rgtc", "_bptc"})) &&
         !(chosen.disableETC1 && mentions({"_ETC1_"})) && !(chosen.disableASTC && mentions({"_astc"})) &&
         !(chosen.disableBinaryShaders && name.ends_with("_binary"));
}

bool isFormatShown(GLenum format) {
  const auto in = [&](GLenum first, GLenum last) { return format >= first && format <= last; };
  const bool bc = in(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT) ||
                  in(GL_COMPRESSED_SRGB_S3TC_DXT1_EXT, GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT) ||
                  in(GL_COMPRESSED_RED_RGTC1_EXT, GL_COMPRESSED_SIGNED_RED_GREEN_RGTC2_EXT) ||
                  in(GL_COMPRESSED_RGBA_BPTC_UNORM_EXT, GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT_EXT);
  const bool astc = in(GL_COMPRESSED_RGBA_ASTC_4x4, GL_COMPRESSED_SRGB8_ALPHA8_ASTC_6x6x6_OES);
  const Settings& chosen = settings();
  return !(bc && chosen.disableBC) && !(astc && chosen.disableASTC) &&
         !(format == GL_ETC1_RGB8_OES && chosen.disableETC1);
}

std::vector<std::string> shownOf(const std::string& extensions) {
  std::vector<std::string> shown;
  std::istringstream names(extensions);
  for (std::string name; names >> name;) {
    if (isShown(name)) shown.push_back(name);
  }
  return shown;
}

std::string joined(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : " ") + name;
  return text;
}

/** The first `MAJOR.MINOR` in a version string. */
std::optional<std::pair<GLint, GLint>> versionIn(const std::string& text) {
  GLint major, minor;
  const size_t at = text.find_first_of("0123456789");
  if (at == text.npos || sscanf(&text[at], "%d.%d", &major, &minor) != 2) return {};
  return std::pair(major, minor);
}

template <class Value, class Real>
void answer(Context& context, GLenum name, Value* values, Real real) {
  const auto found = context.answers.integers.find(name);
  if (found == context.answers.integers.end() || !values) return real(name, values);
  for (const GLint value : found->second)
    *values++ = std::is_same_v<Value, GLboolean> ? Value(value != 0) : Value(value);
}

}  // namespace

Answers answersFor(const Features& features) {
  const Settings& chosen = settings();
  Answers answers{shownOf(features.extensions)};
  answers.joinedExtensions = joined(answers.extensions);
  auto& integers = answers.integers;
  const auto filterList = [&](GLenum count, GLenum list, auto keeps) {
    std::vector<GLint> values(getInteger(count));
    if (!values.empty()) driver::glGetIntegerv(list, values.data());
    std::erase_if(values, [&](GLint value) { return !keeps(value); });
    integers[count] = {GLint(values.size())};
    integers[list] = values;
  };
  const auto raise = [&](GLenum name, std::optional<uint64_t> least) {
    if (least) integers[name] = {std::max(getInteger(name), GLint(*least))};
  };
  const auto binariesShown = [&](GLint) { return !chosen.disableBinaryShaders; };
  filterList(GL_NUM_COMPRESSED_TEXTURE_FORMATS, GL_COMPRESSED_TEXTURE_FORMATS, isFormatShown);
  filterList(GL_NUM_SHADER_BINARY_FORMATS, GL_SHADER_BINARY_FORMATS, binariesShown);
  if (features.version >= 30 || features.has("GL_OES_get_program_binary")) {
    filterList(GL_NUM_PROGRAM_BINARY_FORMATS, GL_PROGRAM_BINARY_FORMATS, binariesShown);
  }
  if (features.version < 30) return answers;
  integers[GL_NUM_EXTENSIONS] = {GLint(answers.extensions.size())};
  if (const auto version = versionIn(chosen.overrideGlVersion)) {
    integers[GL_MAJOR_VERSION] = {version->first};
    integers[GL_MINOR_VERSION] = {version->second};
  }
  raise(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, chosen.alignUniformBuffer);
  if (features.version >= 31) raise(GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT, chosen.alignStorageBuffer);
  if (features.version >= 32 || features.has("GL_OES_texture_buffer") || features.has("GL_EXT_texture_buffer")) {
    raise(GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT, chosen.alignTexelBuffer);
  }
  return answers;
}

size_t Context::answerCount(GLenum name) const {
  const auto found = answers.integers.find(name);
  return found == answers.integers.end() ? valueCount(name) : found->second.size();
}

GLint sampleCounts(GLenum target, GLenum format, GLenum name) {
  GLint count = 1;
  if (name == GL_SAMPLES) driver::glGetInternalformativ(target, format, GL_NUM_SAMPLE_COUNTS, 1, &count);
  return count;
}

void instead::glGetBooleanv(Context& context, GLenum name, GLboolean* values, PFN_glGetBooleanv real) {
  answer(context, name, values, real);
}
void instead::glGetFloatv(Context& context, GLenum name, GLfloat* values, PFN_glGetFloatv real) {
  answer(context, name, values, real);
}
void instead::glGetIntegerv(Context& context, GLenum name, GLint* values, PFN_glGetIntegerv real) {
  answer(context, name, values, real);
}
void instead::glGetInteger64v(Context& context, GLenum name, GLint64* values, PFN_glGetInteger64v real) {
  answer(context, name, values, real);
}

const GLubyte* instead::glGetString(Context& context, GLenum name, PFN_glGetString real) {
  const std::pair<GLenum, const std::string&> overrides[] = {{GL_VENDOR, settings().overrideGlVendor},
                                                             {GL_RENDERER, settings().overrideGlRenderer},
                                                             {GL_VERSION, settings().overrideGlVersion},
                                                             {GL_EXTENSIONS, context.answers.joinedExtensions}};
  for (const auto& [each, text] : overrides) {
    if (each == name && (!text.empty() || name == GL_EXTENSIONS)) return reinterpret_cast<const GLubyte*>(text.c_str());
  }
  return real(name);
}

const GLubyte* instead::glGetStringi(Context& context, GLenum name, GLuint index, PFN_glGetStringi real) {
  const std::vector<std::string>& shown = context.answers.extensions;
  if (name != GL_EXTENSIONS || context.features.version < 30) return real(name, index);
  // Past the end, the driver raises the error.
  return index < shown.size() ? reinterpret_cast<const GLubyte*>(shown[index].c_str()) : real(name, ~0u);
}

void instead::glGetProgramiv(Context& context, GLuint program, GLenum name, GLint* values, PFN_glGetProgramiv real) {
  real(program, name, values);
  if (name == GL_PROGRAM_BINARY_LENGTH && settings().disableBinaryShaders && context.idOf(Kind::GLProgram, program))
    *values = 0;
}

// A binary from a cache of earlier runs is refused, as it is by a driver that has no formats.
void instead::glProgramBinary(Context&, GLuint program, GLenum format, const void* binary, GLsizei length,
                              PFN_glProgramBinary real) {
  real(program, settings().disableBinaryShaders ? GL_NONE : format, binary, length);
}

void instead::glShaderBinary(Context&, GLsizei count, const GLuint* shaders, GLenum format, const void* binary,
                             GLsizei length, PFN_glShaderBinary real) {
  real(count, shaders, settings().disableBinaryShaders ? GL_NONE : format, binary, length);
}

EGLBoolean instead::eglInitialize(EGLDisplay display, EGLint* major, EGLint* minor, PFN_eglInitialize real) {
  const EGLBoolean result = real(display, major, minor);
  if (const auto version = versionIn(settings().overrideEglVersion); result && version) {
    if (major) *major = version->first;
    if (minor) *minor = version->second;
  }
  return result;
}

const char* instead::eglQueryString(EGLDisplay display, EGLint name, PFN_eglQueryString real) {
  const char* text = real(display, name);
  const std::string& vendor = settings().overrideEglVendor;
  const std::string& version = settings().overrideEglVersion;
  if (text && name == EGL_VENDOR && !vendor.empty()) return vendor.c_str();
  if (text && name == EGL_VERSION && !version.empty()) return version.c_str();
  if (!text || name != EGL_EXTENSIONS) return text;
  static auto& lasting = *new std::set<std::string>;
  const std::lock_guard lock(eglObjectsMutex);
  return lasting.insert(joined(shownOf(text))).first->c_str();
}

}  // namespace carbon::gles
