#include "player/gles/pictures.h"

#include "gles/overrides.h"

namespace carbon::gles {
namespace {

bool isFace(GLenum target) { return target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < 6; }

/** Binds the texture to its target, which GL reveals only by refusing the others. */
GLenum bindToItsTarget(BorrowedState& state, GLuint texture) {
  constexpr std::pair<GLenum, GLenum> targets[] = {
      {GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D},
      {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP},
      {GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY},
      {GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D},
      {GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE},
      {GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_BINDING_CUBE_MAP_ARRAY},
      {GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY},
  };
  for (const auto& [target, binding] : targets) {
    const GLuint old = getInteger(binding);
    driver::glBindTexture(target, texture);
    if (driver::glGetError()) continue;
    state.atEnd([target, old] { driver::glBindTexture(target, old); });
    return target;
  }
  throw CallError("the texture is of a kind that cannot be shown");
}

/** Fills in the size and format, and returns the count of samples. */
GLint describe(const Features& features, Image& image) {
  BorrowedState state(features);
  GLint samples = 0, format = 0;
  if (image.renderbuffer) {
    state.bindRenderbuffer(image.renderbuffer);
    driver::glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH, &image.width);
    driver::glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_HEIGHT, &image.height);
    driver::glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_INTERNAL_FORMAT, &format);
    if (features.version >= 30)
      driver::glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_SAMPLES, &samples);
  } else {
    if (features.version < 31) throw CallError("showing a texture needs OpenGL ES 3.1");
    const GLenum target = bindToItsTarget(state, image.texture);
    if (!isFace(image.target)) image.target = target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target;
    driver::glGetTexLevelParameteriv(image.target, image.level, GL_TEXTURE_WIDTH, &image.width);
    driver::glGetTexLevelParameteriv(image.target, image.level, GL_TEXTURE_HEIGHT, &image.height);
    driver::glGetTexLevelParameteriv(image.target, image.level, GL_TEXTURE_INTERNAL_FORMAT, &format);
    driver::glGetTexLevelParameteriv(image.target, image.level, GL_TEXTURE_SAMPLES, &samples);
  }
  image.internalformat = format == GL_DEPTH_COMPONENT ? GL_DEPTH_COMPONENT24
                         : format == GL_DEPTH_STENCIL ? GL_DEPTH24_STENCIL8
                                                      : format;
  return samples;
}

void resolve(BorrowedState& state, const Image& image, bool isColor) {
  Image resolved = image;
  resolved.texture = 0;
  resolved.renderbuffer = state.newRenderbuffer();
  driver::glRenderbufferStorage(GL_RENDERBUFFER, image.internalformat, image.width, image.height);
  bindImage(state, GL_DRAW_FRAMEBUFFER, resolved);
  state.disable(GL_SCISSOR_TEST);
  driver::glBlitFramebuffer(0, 0, image.width, image.height, 0, 0, image.width, image.height,
                            isColor ? GL_COLOR_BUFFER_BIT : GL_DEPTH_BUFFER_BIT, GL_NEAREST);
  bindImage(state, GL_READ_FRAMEBUFFER, resolved);
}

/** `asked` says that a call asks to see the image, and not that a frame ends. */
void send(Session& session, const Features& features, Image image, bool asked) {
  const GLint samples = image.texture || image.renderbuffer ? describe(features, image) : 0;
  TransferFormat format = transferFormatOf(image.internalformat);
  const bool isColor = format.attachment == GL_COLOR_ATTACHMENT0;
  if (!isColor) {
    const bool floating = image.internalformat == GL_DEPTH_COMPONENT32F || image.internalformat == GL_DEPTH32F_STENCIL8;
    format = transferFormatOf(floating ? GL_DEPTH_COMPONENT32F : GL_DEPTH_COMPONENT16);
  }
  BorrowedState state(features);
  std::vector<uint8_t> pixels;
  if (format.picture && bindImage(state, GL_READ_FRAMEBUFFER, image)) {
    if (samples) resolve(state, image, isColor);
    pixels = readBound(state, image.width, image.height, format);
  }
  if (driver::glGetError() || pixels.empty()) return session.warn("OpenGL ES cannot read back an image of this format");
  const Picture picture{
      uint32_t(image.width), uint32_t(image.height), format.picture, {pixels.data(), pixels.size()}, true};
  asked ? session.showImage(picture) : session.screenshot(picture);
}

/** What is attached to the draw framebuffer. It names no object if nothing is. */
Image attached(const Features& features, GLenum attachment) {
  const auto ask = [&](GLenum name) {
    GLint value = 0;
    driver::glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, attachment, name, &value);
    return value;
  };
  const GLenum type = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
  if (type == GL_NONE) return {};
  const GLuint name = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
  if (type == GL_RENDERBUFFER) return {.renderbuffer = name};
  return {.texture = name,
          .target = GLenum(ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE)),
          .level = ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL),
          .layer = features.version >= 30 ? ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER) : 0};
}

void sendSurface(Player& player, bool depth, bool asked) {
  const Current current = player.current;
  if (!current.draw) return;
  player.borrow({current.context, current.draw, current.draw});
  const Features& features = current.context->features;
  const auto [width, height] = std::pair(current.draw->width, current.draw->height);
  if (depth)
    return send(player.session, features, {.width = width, .height = height, .internalformat = GL_DEPTH_COMPONENT24},
                asked);
  std::vector<uint8_t> pixels = readSurface(features, width, height);
  if (driver::glGetError() || pixels.empty()) return player.session.warn("OpenGL ES cannot read back the surface");
  const auto [cropWidth, cropHeight] =
      asked ? std::pair(width, height) : current.draw->crop.value_or(std::pair(width, height));
  const GLsizei across = std::clamp(cropWidth, 1, width), down = std::clamp(cropHeight, 1, height);
  pixels = topLeftOf(std::move(pixels), width, across, down);
  const Picture picture{uint32_t(across), uint32_t(down), "R8G8B8A8_UNORM", {pixels.data(), pixels.size()}, true};
  asked ? player.session.showImage(picture) : player.session.screenshot(picture);
}

/** GL_NONE stands for the first colour attachment, or the depth if there is no colour. */
void sendTarget(Player& player, GLenum attachment, bool asked) {
  const Features& features = player.enterThread().features;
  if (!getInteger(GL_FRAMEBUFFER_BINDING)) return sendSurface(player, attachment == GL_DEPTH_ATTACHMENT, asked);
  for (const GLenum each :
       {attachment ? attachment : GL_COLOR_ATTACHMENT0, attachment ? attachment : GL_DEPTH_ATTACHMENT}) {
    const Image image = attached(features, each);
    if (image.texture || image.renderbuffer) return send(player.session, features, image, asked);
  }
}

}  // namespace

void screenshotFrame(Player& player) {
  if (!player.session.call.endsFrame || !player.session.wantsScreenshot()) return;
  player.enterThread();
  const bool presents = std::string_view(player.session.call.name).starts_with("egl");
  presents ? sendSurface(player, false, false) : sendTarget(player, GL_NONE, false);
  player.enterThread();
}

void showImage(Session& session, const Features& features, Image image) { send(session, features, image, true); }

void instead::carbonGlShowTarget(Decoding& d, GLenum attachment) { sendTarget(d.player, attachment, true); }

void instead::glFinish(Decoding& d, PFN_glFinish real) {
  screenshotFrame(d.player);
  real();
}

void instead::glFlush(Decoding& d, PFN_glFlush real) { glFinish(d, real); }

}  // namespace carbon::gles
