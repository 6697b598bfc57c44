#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <map>
#include <utility>
#include <vector>

#include "gles-support.h"

namespace replay_LABEL {

struct Context {
  EGLContext handle;
  /** The first of the contexts that share objects. */
  const Context* group;
  bool destroyed = false;
};

struct Surface {
  EGLConfig config;
  EGLint colorspace;
  EGLSurface handle = nullptr;
  GLsizei width = 0, height = 0;
  GLsizei cropWidth = 0, cropHeight = 0;
  Context* user = nullptr;
  bool destroyed = false;
};

namespace {

struct Current {
  bool operator==(const Current&) const = default;

  Context* context = nullptr;
  Surface *draw = nullptr, *read = nullptr;
};

std::map<unsigned, Current> threads;
unsigned thread = 0;
Current current;
std::vector<Context*> contexts;
std::vector<Surface*> surfaces;

EGLDisplay findDisplay() {
  const auto lists = [](const char* offered, const char* name) { return offered && strstr(offered, name); };
  const char* offered = eglQueryString(nullptr, EGL_EXTENSIONS);
  EGLDeviceEXT devices[2];
  EGLint count = 0;
  if (lists(offered, "EGL_EXT_platform_device")) eglQueryDevicesEXT(2, devices, &count);
  // On the surfaceless platform, Mesa 25's software driver gives a multisampled pbuffer no buffer.
  if (count == 1 && lists(eglQueryDeviceStringEXT(devices[0], EGL_EXTENSIONS), "EGL_MESA_device_software") &&
      !getenv("MESA_LOADER_DRIVER_OVERRIDE")) {
    return eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[0], nullptr);
  }
  return lists(offered, "EGL_MESA_platform_surfaceless")
             ? eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr)
             : eglGetDisplay(nullptr);
}

EGLDisplay display() {
  static const EGLDisplay opened = [] {
    const EGLDisplay found = findDisplay();
    if (!eglInitialize(found, nullptr, nullptr)) fail("cannot open an EGL display");
    return found;
  }();
  return opened;
}

EGLConfig nearestConfig(const Config& wanted) {
  if (!wanted.red) return nullptr;
  const EGLint type = wanted.floating ? EGL_COLOR_COMPONENT_TYPE_EXT : EGL_NONE;
  const EGLint needs[] = {EGL_SURFACE_TYPE,
                          EGL_PBUFFER_BIT,
                          EGL_RENDERABLE_TYPE,
                          EGL_OPENGL_ES2_BIT,
                          type,
                          EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT,
                          EGL_NONE};
  EGLConfig configs[1024];
  EGLint count = 0;
  if (!eglChooseConfig(display(), needs, configs, 1024, &count) || !count) fail("EGL has no config for OpenGL ES");
  return *std::ranges::min_element(configs, configs + count, {}, [&](EGLConfig config) {
    const auto gap = [&](EGLint name, EGLint bits) {
      EGLint has = 0;
      eglGetConfigAttrib(display(), config, name, &has);
      return has < bits ? 8 * (bits - has) : has - bits;
    };
    return gap(EGL_RED_SIZE, wanted.red) + gap(EGL_GREEN_SIZE, wanted.green) + gap(EGL_BLUE_SIZE, wanted.blue) +
           gap(EGL_ALPHA_SIZE, wanted.alpha) + gap(EGL_DEPTH_SIZE, wanted.depth) +
           gap(EGL_STENCIL_SIZE, wanted.stencil) + 16 * gap(EGL_SAMPLES, wanted.samples);
  });
}

void use(const Current& wanted) {
  if (wanted == current) return;
  // Whatever ordered the work of the recorded threads, this order holds it.
  if (current.context && current.context != wanted.context) glFinish();
  const auto handle = [](auto* object) { return object ? object->handle : nullptr; };
  if (!eglMakeCurrent(display(), handle(wanted.draw), handle(wanted.read), handle(wanted.context)))
    fail("cannot make a context current");
  current = wanted;
}

/** The small structures stay, since later calls may still name them. */
void destroyUnused() {
  const auto isUnused = [](auto* object) {
    return object->destroyed && std::ranges::none_of(threads, [&](const auto& entry) {
             const void* address = object;
             return entry.second.context == address || entry.second.draw == address || entry.second.read == address;
           });
  };
  std::erase_if(contexts, [&](Context* each) { return isUnused(each) && eglDestroyContext(display(), each->handle); });
  std::erase_if(surfaces, [&](Surface* each) { return isUnused(each) && eglDestroySurface(display(), each->handle); });
}

/** Reads what a swap would show of a multisampled surface. On llvmpipe, glReadPixels gives only the first sample. */
bool readResolved(const Surface& surface, void* pixels) {
  const auto bits = [&](EGLint name) {
    EGLint value = 0;
    eglGetConfigAttrib(display(), surface.config, name, &value);
    return value;
  };
  const bool mesa = strstr(reinterpret_cast<const char*>(glGetString(GL_VERSION)), "Mesa");
  if (!mesa || bits(EGL_SAMPLES) < 2 || (bits(EGL_GREEN_SIZE) != 8 && bits(EGL_GREEN_SIZE) != 6)) return false;
  GLint drawn = 0, bound = 0;
  glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &drawn), glGetIntegerv(GL_RENDERBUFFER_BINDING, &bound);
  GLuint framebuffer, renderbuffer;
  glGenFramebuffers(1, &framebuffer), glGenRenderbuffers(1, &renderbuffer);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer), glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
  const GLenum format = bits(EGL_GREEN_SIZE) == 6 ? GL_RGB565 : bits(EGL_ALPHA_SIZE) ? GL_RGBA8 : GL_RGB8;
  glRenderbufferStorage(GL_RENDERBUFFER, format, surface.width, surface.height);
  glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
  std::vector<GLenum> enabled = {GL_SCISSOR_TEST, GL_RASTERIZER_DISCARD};
  // A swap averages the samples as they are stored.
  if (surface.colorspace) enabled.push_back(GL_FRAMEBUFFER_SRGB_EXT);
  std::erase_if(enabled, [](GLenum capability) { return !glIsEnabled(capability); });
  for (const GLenum capability : enabled) glDisable(capability);
  glBlitFramebuffer(0, 0, surface.width, surface.height, 0, 0, surface.width, surface.height, GL_COLOR_BUFFER_BIT,
                    GL_NEAREST);
  for (const GLenum capability : enabled) glEnable(capability);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
  glReadPixels(0, 0, surface.width, surface.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, drawn), glBindRenderbuffer(GL_RENDERBUFFER, bound);
  glDeleteFramebuffers(1, &framebuffer), glDeleteRenderbuffers(1, &renderbuffer);
  return true;
}

/** Bottom row first. */
std::vector<uint8_t> readSurface(const Surface& surface) {
  GLint framebuffer = 0, drawn = 0;
  const bool separate = glGetString(GL_VERSION)[10] >= '3';
  glGetIntegerv(separate ? GL_READ_FRAMEBUFFER_BINDING : GL_FRAMEBUFFER_BINDING, &framebuffer);
  const GLenum target = separate ? GL_READ_FRAMEBUFFER : GL_FRAMEBUFFER;
  glBindFramebuffer(target, 0);
  if (separate) glGetIntegerv(GL_READ_BUFFER, &drawn), glReadBuffer(GL_BACK);
  std::vector<uint8_t> pixels(size_t(surface.width) * surface.height * 4);
  const Tight tight;
  if (!separate || !readResolved(surface, pixels.data()))
    glReadPixels(0, 0, surface.width, surface.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
  if (separate && !drawn) glReadBuffer(GL_NONE);
  glBindFramebuffer(target, framebuffer);
  return pixels;
}

}  // namespace

void* findGl(const char* name) {
  static Function<void*(const char*)> lookUp{"eglGetProcAddress",
                                             [](const char* each) { return findIn("libEGL.so.1", each); }};
  return lookUp(name);
}

Context* createContext(Config config, Context* share, const EGLint* attributes) {
  const EGLContext handle =
      eglCreateContext(display(), nearestConfig(config), share ? share->handle : nullptr, attributes);
  if (!handle) fail("cannot create a context of the recorded OpenGL ES version");
  Context* context = contexts.emplace_back(new Context{handle, nullptr});
  context->group = share ? share->group : context;
  return context;
}

Surface* createSurface(Config config, GLsizei width, GLsizei height, EGLint colorspace) {
  resizeSurface(surfaces.emplace_back(new Surface{nearestConfig(config), colorspace}), width, height);
  return surfaces.back();
}

void resizeSurface(Surface* surface, GLsizei width, GLsizei height) {
  width = std::max(width, 1), height = std::max(height, 1);
  if (surface->width == width && surface->height == height) return;
  if (surface->handle) use({}), eglDestroySurface(display(), surface->handle);
  const EGLint space = surface->colorspace ? EGL_GL_COLORSPACE : EGL_NONE;
  surface->handle = eglCreatePbufferSurface(
      display(), surface->config,
      list<EGLint>({EGL_WIDTH, width, EGL_HEIGHT, height, space, surface->colorspace, EGL_NONE}));
  if (!surface->handle) fail("cannot create a pbuffer");
  surface->width = width;
  surface->height = height;
  use(threads[thread]);
}

void cropSurface(Surface* surface, GLsizei width, GLsizei height) {
  surface->cropWidth = std::min(width, surface->width);
  surface->cropHeight = std::min(height, surface->height);
}

void destroy(Context* context) { context->destroyed = true, destroyUnused(); }
void destroy(Surface* surface) { surface->destroyed = true, destroyUnused(); }

void onThread(unsigned number) { use(threads[thread = number]); }

void makeCurrent(Context* context, Surface* draw, Surface* read) {
  use(threads[thread] = {context, draw, read});
  if (draw) draw->user = context;
  destroyUnused();
}

Borrowed::Borrowed(Context* owner, Surface* surface) {
  if (surface) owner = surface->user ? surface->user : current.context;
  if (!owner || (!surface && current.context && current.context->group == owner->group)) return;
  const auto sharer = std::ranges::find(contexts, owner->group, &Context::group);
  if (sharer != contexts.end()) use({std::ranges::count(contexts, owner) ? owner : *sharer, surface, surface});
}

Borrowed::~Borrowed() { use(threads[thread]); }

void showFrame(uint64_t frame) {
  Surface* surface = current.draw;
  if (!surface) return;
  const GLsizei width = std::exchange(surface->cropWidth, 0), height = std::exchange(surface->cropHeight, 0);
  if (!wantsPictures()) return glFinish();
  const Borrowed borrowed(nullptr, current.draw);
  const ptrdiff_t stride = 4 * surface->width;
  showPicture(frame, width ? width : surface->width, height ? height : surface->height,
              &readSurface(*surface)[stride * (surface->height - 1)], -stride);
}

void bindTexImage(Surface* surface, bool opaque) {
  std::vector<uint8_t> pixels = (Borrowed(nullptr, surface), readSurface(*surface));
  for (size_t at = 3; opaque && at < pixels.size(); at += 4) pixels[at] = 255;
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, surface->width, surface->height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               Tight(pixels.data()));
}

struct SharedImage {
  bool external;
  EGLImage handle = nullptr;
  /** What stands for an image from outside the API. */
  GLuint texture = 0;
  Context* owner = nullptr;
};

SharedImage* createImage(Context* context, EGLenum target, GLuint source, const EGLint* attributes) {
  if (!source) return new SharedImage{true};
  return new SharedImage{false, eglCreateImageKHR(display(), context->handle, target, offset(source), attributes)};
}

void writeExternalImage(SharedImage* image, GLsizei width, GLsizei height, const void* pixels) {
  const Borrowed borrowed(image->owner);
  GLint bound = 0;
  glGetIntegerv(GL_TEXTURE_BINDING_2D, &bound);
  if (!image->texture) glGenTextures(1, &image->texture);
  glBindTexture(GL_TEXTURE_2D, image->texture);
  if (image->handle) {
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, Tight(pixels));
  } else {
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, Tight(pixels));
    image->owner = current.context;
    image->handle =
        eglCreateImageKHR(display(), image->owner->handle, EGL_GL_TEXTURE_2D, offset(image->texture), nullptr);
  }
  glBindTexture(GL_TEXTURE_2D, bound);
}

EGLImage handleOf(SharedImage* image) {
  if (!image->handle) writeExternalImage(image, 1, 1, zeros(4));
  return image->handle;
}

void destroy(SharedImage* image) {
  // The textures made from a native buffer outlive its image, and later calls go on writing to them through it.
  if (image->external) return;
  if (image->handle) eglDestroyImageKHR(display(), image->handle);
  delete image;
}

}  // namespace replay_LABEL
