// Pixmaps, EGL images of other origin, and imported memory. All are read through GL, so none needs its own reader.
#include "recorder/gles/native-buffers.h"

#include "core/gles/buffer-transfer.h"
#include "core/gles/image-transfer.h"
#include "core/hash.h"
#include "gles/hooks.h"
#include "recorder/frames.h"
#include "recorder/gles/mappings.h"
#include "recorder/inexact.h"
#include "recorder/settings.h"

namespace carbon::gles {

struct NativeBuffer {
  /** The texture, renderbuffer or buffer through which GL sees it. It is forgotten with that. */
  Kind kind;
  GLuint name;
  uint64_t id;
  /** How the trace names it. */
  GLImagePlace place;
  /** For a texture that can only be sampled, the image, which can be given to an ordinary texture. */
  EGLImage sampledImage = nullptr;
  std::optional<uint64_t> recordedIn;
  uint64_t hash = 0;
  /** GL may write it too, and then equal contents do not show that a replay has them. */
  bool drawnTo = false;
};

namespace {

struct ImageState : ObjectState {
  GLsizei width = 0;
  GLsizei height = 0;
};

/** Whether `nativeBuffer.frequency` calls for a look in this frame. If so, `recordedIn` becomes this frame. */
bool isDue(std::optional<uint64_t>& recordedIn) {
  const uint64_t every = settings().nativeBufferFrequency.value_or(1), frame = currentFrame();
  if (!settings().nativeBufferEnable || (recordedIn && every != 1 && (!every || frame / every == *recordedIn / every)))
    return false;
  recordedIn = frame;
  return true;
}

bool recordsPixmaps() { return settings().nativePixmapType != "none"; }

void warnUnreadable() {
  static std::atomic<bool> said;
  if (!said.exchange(true))
    noteInexact("a native buffer", "it cannot be read through OpenGL ES, so its contents are not recorded");
}

std::vector<uint8_t> contentsOf(Context& context, const NativeBuffer& native) {
  if (native.kind == Kind::GLBuffer) return readBuffer(context.features, native.name, 0, SIZE_MAX);
  const GLImagePlace& place = native.place;
  Image image{
      .level = place.level, .width = place.width, .height = place.height, .internalformat = place.internalformat};
  (native.kind == Kind::GLTexture ? image.texture : image.renderbuffer) = native.name;
  BorrowedState state(context.features);
  if (native.sampledImage) {
    if (eglIdOf(Kind::EGLImage, native.sampledImage) != place.image) return {};
    image = {.texture = state.newTexture(), .width = place.width, .height = place.height};
    driver::glEGLImageTargetTexture2DOES(GL_TEXTURE_2D, native.sampledImage);
  }
  return readImage(context.features, image);
}

void recordContents(Context& context, NativeBuffer& native) {
  const bool first = !native.recordedIn;
  if (!isDue(native.recordedIn)) return;
  const std::vector<uint8_t> bytes = contentsOf(context, native);
  if (driver::glGetError() || bytes.empty()) return warnUnreadable();
  const uint64_t old = std::exchange(native.hash, readBackHash(bytes.data(), bytes.size()));
  const bool written = native.drawnTo || (native.kind == Kind::GLBuffer && deviceMayWrite(context, native.name));
  if (!first && !written && settings().nativeBufferDiff && old == native.hash) return;
  if (native.kind == Kind::GLBuffer) return record::carbonGlWriteBuffer(native.id, 0, {}, {bytes});
  record::carbonGlWriteImage(native.place, {bytes});
}

NativeBuffer& track(Context& context, Kind kind, GLuint name, const GLImagePlace& place) {
  const std::lock_guard lock(context.group.mutex);
  auto& all = context.group.nativeBuffers;
  std::erase_if(
      all, [&](const auto& old) { return old->kind == kind && old->name == name && old->place.level == place.level; });
  context.outsideMayHaveChanged = true;
  return *all.emplace_back(new NativeBuffer{kind, name, context.idOf(kind, name), place});
}

template <class Attribute>
void noteImage(EGLenum target, const Attribute* attributes, EGLImage image) {
  HandleTable::Entry* entry = HandleTable::find(Context::scopeFor(Kind::EGLImage), reinterpret_cast<uintptr_t>(image));
  if (isGlSource(target) || !entry || (target == EGLenum(EGL_NATIVE_PIXMAP_KHR) && !recordsPixmaps())) return;
  auto* state = new ImageState;
  for (; attributes && *attributes != EGL_NONE; attributes += 2) {
    if (*attributes == EGL_WIDTH) state->width = GLsizei(attributes[1]);
    if (*attributes == EGL_HEIGHT) state->height = GLsizei(attributes[1]);
  }
  entry->state = state;
}

/** The contents are recorded before the call that uses the image, since a replay needs them to know its size. */
void useImage(Context& context, Kind kind, GLuint name, EGLImage image, bool sampledOnly) {
  const HandleTable::Entry* entry =
      HandleTable::find(Context::scopeFor(Kind::EGLImage), reinterpret_cast<uintptr_t>(image));
  auto* size = entry ? static_cast<ImageState*>(entry->state.load()) : nullptr;
  if (!size) return;
  if (!size->width) {
    BorrowedState state(context.features);
    state.newRenderbuffer();
    driver::glEGLImageTargetRenderbufferStorageOES(GL_RENDERBUFFER, image);
    driver::glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH, &size->width);
    driver::glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_HEIGHT, &size->height);
  }
  NativeBuffer& native =
      track(context, kind, name,
            {.image = entry->id, .width = size->width, .height = size->height, .internalformat = GL_RGBA8});
  native.sampledImage = image;
  native.drawnTo = kind == Kind::GLRenderbuffer;
  recordContents(context, native);
  driver::glGetError();
  if (!sampledOnly) native.sampledImage = nullptr;
}

}  // namespace

bool hasNativeBuffers(Context& context) {
  const std::lock_guard lock(context.group.mutex);
  return !context.group.nativeBuffers.empty() || (context.read && context.read->isPixmap);
}

void recordNativeBuffers(Context& context) {
  context.outsideMayHaveChanged = false;
  if (SurfaceState* pixmap = context.read.get();
      pixmap && pixmap->isPixmap && recordsPixmaps() && isDue(pixmap->recordedIn)) {
    const std::vector<uint8_t> pixels = readSurface(context.features, pixmap->width, pixmap->height);
    const GLImagePlace place{.surface = eglIdOf(Kind::EGLSurface, pixmap->handle),
                             .width = pixmap->width,
                             .height = pixmap->height,
                             .internalformat = GL_RGBA8};
    if (driver::glGetError() || pixels.empty())
      warnUnreadable();
    else
      record::carbonGlWriteImage(place, {pixels});
  }
  const std::lock_guard lock(context.group.mutex);
  std::erase_if(context.group.nativeBuffers, [&](const auto& native) {
    return !native->id || context.idOf(native->kind, native->name) != native->id;
  });
  for (const auto& native : context.group.nativeBuffers) recordContents(context, *native);
}

void after::eglCreateImage(EGLDisplay, EGLContext, EGLenum target, EGLClientBuffer, const EGLAttrib* attributes,
                           EGLImage image) {
  noteImage(target, attributes, image);
}

void after::eglCreateImageKHR(EGLDisplay, EGLContext, EGLenum target, EGLClientBuffer, const EGLint* attributes,
                              EGLImage image) {
  noteImage(target, attributes, image);
}

void before::glEGLImageTargetTexture2DOES(Context& context, GLenum target, EGLImage image) {
  const bool external = target == GL_TEXTURE_EXTERNAL_OES && context.features.has("GL_OES_EGL_image_external");
  if (external || target == GL_TEXTURE_2D) useImage(context, Kind::GLTexture, boundTexture(target), image, external);
}

void before::glEGLImageTargetTexStorageEXT(Context& context, GLenum target, EGLImage image, const GLint*) {
  glEGLImageTargetTexture2DOES(context, target, image);
}

void before::glEGLImageTargetRenderbufferStorageOES(Context& context, GLenum, EGLImage image) {
  useImage(context, Kind::GLRenderbuffer, getInteger(GL_RENDERBUFFER_BINDING), image, false);
}

void after::glTexStorageMem2DEXT(Context& context, GLenum target, GLsizei levels, GLenum format, GLsizei width,
                                 GLsizei height, GLuint, GLuint64) {
  if (target != GL_TEXTURE_2D) return warnUnreadable();
  const GLuint name = boundTexture(target);
  for (GLint level = 0; level < levels; level++) {
    track(context, Kind::GLTexture, name,
          {.texture = context.idOf(Kind::GLTexture, name),
           .target = target,
           .level = level,
           .width = std::max(width >> level, 1),
           .height = std::max(height >> level, 1),
           .internalformat = format});
  }
}

void after::glBufferStorageMemEXT(Context& context, GLenum target, GLsizeiptr, GLuint, GLuint64) {
  track(context, Kind::GLBuffer, boundBuffer(target), {});
}

void after::glFramebufferTexture2D(Context& context, GLenum, GLenum, GLenum, GLuint texture, GLint) {
  const std::lock_guard lock(context.group.mutex);
  for (const auto& native : context.group.nativeBuffers) {
    if (native->kind == Kind::GLTexture && native->name == texture) native->drawnTo = true;
  }
}

}  // namespace carbon::gles
