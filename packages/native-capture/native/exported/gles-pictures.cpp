#include "gles-pictures.h"

#include <cstdio>
#include <vector>

#include "gles-images.h"
#include "texels.h"

namespace replay_LABEL {
namespace {

/** Adds a renderbuffer to resolve into. */
struct PictureState : BlitState {
  PictureState() { glGenRenderbuffers(1, &resolved); }

  ~PictureState() {
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glDeleteRenderbuffers(1, &resolved);
  }

  const GLint renderbuffer = stateOf(GL_RENDERBUFFER_BINDING);
  GLuint resolved;
};

struct ImageStorage {
  GLint format = 0, samples = 0;
};

/** Fills in the size, and the target of a texture, which GL reveals only by refusing the others. */
ImageStorage describeImage(ImagePlace& place) {
  ImageStorage storage;
  if (place.renderbuffer) {
    glBindRenderbuffer(GL_RENDERBUFFER, place.renderbuffer);
    glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH, &place.width);
    glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_HEIGHT, &place.height);
    glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_INTERNAL_FORMAT, &storage.format);
    glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_SAMPLES, &storage.samples);
    return storage;
  }
  constexpr GLenum kTargets[][2] = {{GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D},
                                    {GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY},
                                    {GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE},
                                    {GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY},
                                    {GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D},
                                    {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP},
                                    {GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_BINDING_CUBE_MAP_ARRAY}};
  for (const auto [target, binding] : kTargets) {
    const GLint before = stateOf(binding);
    glBindTexture(target, place.texture);
    if (GLuint(stateOf(binding)) != place.texture) continue;
    const bool namesFace = place.target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < 6;
    if (!namesFace) place.target = target == GL_TEXTURE_CUBE_MAP ? GLenum(GL_TEXTURE_CUBE_MAP_POSITIVE_X) : target;
    glGetTexLevelParameteriv(place.target, place.level, GL_TEXTURE_WIDTH, &place.width);
    glGetTexLevelParameteriv(place.target, place.level, GL_TEXTURE_HEIGHT, &place.height);
    glGetTexLevelParameteriv(place.target, place.level, GL_TEXTURE_INTERNAL_FORMAT, &storage.format);
    glGetTexLevelParameteriv(place.target, place.level, GL_TEXTURE_SAMPLES, &storage.samples);
    glBindTexture(target, before);
    break;
  }
  return storage;
}

GLint attachmentState(GLenum framebuffer, GLenum point, GLenum name) {
  GLint value = 0;
  glGetFramebufferAttachmentParameteriv(framebuffer, point, name, &value);
  return value;
}

struct ReadFormat {
  GLenum format, type;
  /** In the words of texels.h. */
  const char* texels;
};

/** How every context can read what is attached to the read framebuffer. */
ReadFormat readFormatOf(GLenum point) {
  const GLenum kind = attachmentState(GL_READ_FRAMEBUFFER, point, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE);
  if (point == GL_DEPTH_ATTACHMENT) {
    if (kind == GL_FLOAT) return {GL_DEPTH_COMPONENT, GL_FLOAT, "D32_SFLOAT"};
    return {GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, "D16_UNORM"};
  }
  if (kind == GL_FLOAT) return {GL_RGBA, GL_FLOAT, "R32G32B32A32_SFLOAT"};
  if (kind == GL_INT) return {GL_RGBA_INTEGER, GL_INT, "R32G32B32A32_SINT"};
  if (kind == GL_UNSIGNED_INT) return {GL_RGBA_INTEGER, GL_UNSIGNED_INT, "R32G32B32A32_UINT"};
  const GLint bits = attachmentState(GL_READ_FRAMEBUFFER, point, GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE);
  if (bits == 10) return {GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, "A2B10G10R10_UNORM_PACK32"};
  if (bits == 16) return {GL_RGBA, GL_UNSIGNED_SHORT, "R16G16B16A16_UNORM"};
  return {GL_RGBA, GL_UNSIGNED_BYTE, "R8G8B8A8_UNORM"};
}

/** Attaches the image to the read framebuffer, as colour if it can be, and returns where. */
GLenum attachToRead(const ImagePlace& place) {
  attach(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, place);
  if (glCheckFramebufferStatus(GL_READ_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE) return GL_COLOR_ATTACHMENT0;
  glFramebufferRenderbuffer(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 0);
  attach(GL_READ_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, place);
  return GL_DEPTH_ATTACHMENT;
}

}  // namespace

void showImage(uint64_t frame, ImagePlace place) {
  if (!wantsPictures()) return glFinish();
  const PictureState state;
  const ImageStorage storage = describeImage(place);
  const GLsizei width = place.width, height = place.height;
  // Errors so far come from trying the targets, or are the trace's own.
  while (glGetError()) continue;
  glBindFramebuffer(GL_READ_FRAMEBUFFER, state.framebuffers[0]);
  const GLenum point = attachToRead(place);
  if (glGetString(GL_VERSION)[12] > '0') glMemoryBarrier(GL_FRAMEBUFFER_BARRIER_BIT);
  if (storage.samples) {
    glBindRenderbuffer(GL_RENDERBUFFER, state.resolved);
    glRenderbufferStorage(GL_RENDERBUFFER, storage.format, width, height);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, state.framebuffers[1]);
    attach(GL_DRAW_FRAMEBUFFER, point, {.renderbuffer = state.resolved});
    const GLbitfield aspect = point == GL_DEPTH_ATTACHMENT ? GL_DEPTH_BUFFER_BIT : GL_COLOR_BUFFER_BIT;
    glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, aspect, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, state.framebuffers[1]);
  }
  const ReadFormat read = readFormatOf(point);
  std::vector<uint8_t> texels(texelSize(read.texels) * width * height);
  const Tight tight;
  glReadPixels(0, 0, width, height, read.format, read.type, texels.data());
  if (!glGetError() && !texels.empty()) return showTexels(frame, width, height, texels.data(), read.texels, true);
  fprintf(stderr, "frame %ju has no picture: OpenGL ES cannot read back its image\n", uintmax_t(frame));
}

void showTarget(uint64_t frame, GLenum attachment) {
  if (!stateOf(GL_FRAMEBUFFER_BINDING)) return showFrame(frame);
  for (const GLenum usual : {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT}) {
    const auto ask = [&](GLenum name) {
      return attachmentState(GL_FRAMEBUFFER, attachment ? attachment : usual, name);
    };
    const GLenum type = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
    if (type == GL_NONE) continue;
    const GLuint name = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
    if (type == GL_RENDERBUFFER) return showImage(frame, {.renderbuffer = name});
    return showImage(frame,
                     {name, 0, GLenum(ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE)),
                      ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL), ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER)});
  }
}

}  // namespace replay_LABEL
