// EGL images, and Carbon's own transfers of whole images. What came from outside the API is played without its source.
#include "player/gles/images.h"

#include "core/gles/image-transfer.h"
#include "gles/overrides.h"
#include "player/gles/object-access.h"
#include "player/gles/pictures.h"

namespace carbon::gles {
namespace {

SharedImage& imageOf(Player& player, uint64_t id) {
  const auto found = player.images.find(id);
  if (found == player.images.end()) throw CallError("it uses image " + std::to_string(id) + ", which does not exist");
  return found->second;
}

/** Gives an external image a texture in the current context. Until the trace says more, it is one black pixel. */
void allocate(Player& player, SharedImage& image) {
  image.owner = player.current.context;
  BorrowedState state(image.owner->features);
  state.unpackTightly();
  driver::glGenTextures(1, &image.texture);
  state.bindTexture(GL_TEXTURE_2D, image.texture);
  driver::glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  driver::glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, image.width, image.height, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  const auto source = reinterpret_cast<EGLClientBuffer>(uintptr_t(image.texture));
  image.handle = succeeded(
      driver::eglCreateImageKHR(player.display().handle, image.owner->handle, EGL_GL_TEXTURE_2D, source, nullptr),
      "create an image in place of a native buffer");
}

template <class Attribute>
void createImage(Decoding& d, EGLContext ctx, EGLenum target, EGLClientBuffer buffer, const Attribute* given,
                 uint64_t id) {
  SharedImage image{.external = !buffer, .width = 1, .height = 1};
  std::vector<EGLint> attributes;
  for (; *given != EGL_NONE; given += 2) {
    if (*given == EGL_WIDTH) image.width = GLsizei(given[1]);
    if (*given == EGL_HEIGHT) image.height = GLsizei(given[1]);
    attributes.insert(attributes.end(), {EGLint(given[0]), EGLint(given[1])});
  }
  attributes.push_back(EGL_NONE);
  if (!image.external) {
    const std::shared_ptr<Context> context = d.player.contexts[Decoding::idOf(ctx)];
    if (!context) throw CallError("its context does not exist");
    image.handle = succeeded(
        driver::eglCreateImageKHR(d.player.display().handle, context->handle, target, buffer, attributes.data()),
        "create an image");
  }
  d.player.images[id] = image;
}

void writeExternal(Decoding& d, const GLImagePlace& place, Bulk data) {
  SharedImage& image = imageOf(d.player, place.image);
  d.expect("data", data.size(), PixelRegion{place.width, place.height, 1, GL_RGBA, GL_UNSIGNED_BYTE}.size());
  if (!image.handle) {
    d.player.enterThread();
    std::tie(image.width, image.height) = std::pair(place.width, place.height);
    allocate(d.player, image);
  }
  if (d.player.current.context != image.owner) d.player.borrow({image.owner});
  BorrowedState state(image.owner->features);
  state.unpackTightly();
  state.bindTexture(GL_TEXTURE_2D, image.texture);
  driver::glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, place.width, place.height, GL_RGBA, GL_UNSIGNED_BYTE, data.data());
  driver::glFinish();
  d.player.reportError();
}

/** An image that one of Carbon's own commands names, with a context that can use it. */
struct Reached : ObjectAccess {
  Reached(Decoding& d, const GLImagePlace& place)
      : ObjectAccess(d, place.texture | place.renderbuffer | place.surface, place.surface),
        image{place.texture ? name : 0,
              place.renderbuffer ? name : 0,
              place.target,
              place.level,
              place.layer,
              place.width,
              place.height,
              place.internalformat} {}

  const Image image;
};

}  // namespace

EGLImage imageHandle(Player& player, uint64_t id) {
  SharedImage& image = imageOf(player, id);
  if (!image.handle) allocate(player, image);
  return image.handle;
}

void instead::eglCreateImage(Decoding& d, EGLDisplay, EGLContext ctx, EGLenum target, EGLClientBuffer buffer,
                             const EGLAttrib* attributes, uint64_t id) {
  createImage(d, ctx, target, buffer, attributes, id);
}

void instead::eglCreateImageKHR(Decoding& d, EGLDisplay, EGLContext ctx, EGLenum target, EGLClientBuffer buffer,
                                const EGLint* attributes, uint64_t id) {
  createImage(d, ctx, target, buffer, attributes, id);
}

void instead::eglDestroyImage(Decoding& d, EGLDisplay, EGLImage id, EGLBoolean) {
  const auto found = d.player.images.find(Decoding::idOf(id));
  // The textures made from a native buffer outlive its image, and the trace goes on writing to them through it.
  if (found == d.player.images.end() || found->second.external) return;
  driver::eglDestroyImageKHR(d.player.display().handle, found->second.handle);
  d.player.images.erase(found);
}

void instead::glTexStorageMem2DEXT(Decoding&, GLenum target, GLsizei levels, GLenum format, GLsizei width,
                                   GLsizei height, GLuint, GLuint64, PFN_glTexStorageMem2DEXT) {
  driver::glTexStorage2D(target, levels, format, width, height);
}

void instead::glTexStorageMem3DEXT(Decoding&, GLenum target, GLsizei levels, GLenum format, GLsizei width,
                                   GLsizei height, GLsizei depth, GLuint, GLuint64, PFN_glTexStorageMem3DEXT) {
  driver::glTexStorage3D(target, levels, format, width, height, depth);
}

void instead::glTexStorageMem2DMultisampleEXT(Decoding&, GLenum target, GLsizei samples, GLenum format, GLsizei width,
                                              GLsizei height, GLboolean fixed, GLuint, GLuint64,
                                              PFN_glTexStorageMem2DMultisampleEXT) {
  driver::glTexStorage2DMultisample(target, samples, format, width, height, fixed);
}

void instead::glTexStorageMem3DMultisampleEXT(Decoding&, GLenum target, GLsizei samples, GLenum format, GLsizei width,
                                              GLsizei height, GLsizei depth, GLboolean fixed, GLuint, GLuint64,
                                              PFN_glTexStorageMem3DMultisampleEXT) {
  driver::glTexStorage3DMultisample(target, samples, format, width, height, depth, fixed);
}

void instead::carbonGlWriteImage(Decoding& d, const GLImagePlace& place, Bulk data) {
  if (place.image) return writeExternal(d, place, data);
  const Reached reached(d, place);
  if (!reached.features || !writeImage(*reached.features, reached.image, data)) {
    throw CallError("the driver cannot write these contents to the image");
  }
}

void instead::carbonGlFetchImage(Decoding& d, const GLImagePlace& place) {
  const Reached reached(d, place);
  // OpenGL ES 2 can read an image, but a replay on it could not write one back.
  const auto pixels = reached.features && reached.features->version >= 30 ? readImage(*reached.features, reached.image)
                                                                          : std::vector<uint8_t>();
  d.session.fetched(bytesAt(pixels.data(), pixels.size()));
}

void instead::carbonGlShowImage(Decoding& d, const GLImagePlace& place) {
  const Reached reached(d, place);
  if (!reached.features) throw CallError("no context has the image");
  showImage(d.session, *reached.features, reached.image);
}

}  // namespace carbon::gles
