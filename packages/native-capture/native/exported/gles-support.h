// All recorded threads play on one, every surface is a pbuffer, and buffers are written without being mapped.
#pragma once

#include "api.h"

namespace replay_LABEL {

struct Context;
struct Surface;
struct SharedImage;

/** Bits of each channel. With no red, it stands for no config. */
struct Config {
  EGLint red = 0, green = 0, blue = 0, alpha = 0, depth = 0, stencil = 0, samples = 0;
  bool floating = false;
};

Context* createContext(Config config, Context* share, const EGLint* attributes);
Surface* createSurface(Config config, GLsizei width, GLsizei height, EGLint colorspace = 0);
void resizeSurface(Surface* surface, GLsizei width, GLsizei height);
/** The next frame shows only the top left of the surface, since its window had shrunk. */
void cropSurface(Surface* surface, GLsizei width, GLsizei height);
/** It lasts for as long as a thread has it current. */
void destroy(Context* context);
void destroy(Surface* surface);

/** Makes current what this recorded thread had. */
void onThread(unsigned thread);
void makeCurrent(Context* context, Surface* draw, Surface* read);
/** Shows what the current surface holds. */
void showFrame(uint64_t frame);
void bindTexImage(Surface* surface, bool opaque);

/** With no texture or renderbuffer in `source`, it stands for an image from outside the API. */
SharedImage* createImage(Context* context, EGLenum target, GLuint source, const EGLint* attributes);
EGLImage handleOf(SharedImage* image);
void writeExternalImage(SharedImage* image, GLsizei width, GLsizei height, const void* pixels);
void destroy(SharedImage* image);

/** While it lasts, a context that shares objects with `owner`, or that has `surface`, is current. */
struct Borrowed {
  explicit Borrowed(Context* owner, Surface* surface = nullptr);
  ~Borrowed();
};

/** While it lasts, pixels lie in the host's memory with no gaps, whatever the program has set. */
class Tight {
 public:
  /** With null, it is for reading. */
  explicit Tight(const void* pixels = nullptr);
  ~Tight();
  operator const void*() const { return pixels_; }

 private:
  const void* pixels_;
  GLint saved_[7] = {};
};

/** Into the bound buffer. */
inline void* offset(uintptr_t bytes) { return reinterpret_cast<void*>(bytes); }

void clientArray(GLuint index, GLint size, GLenum type, GLboolean normalized, bool integer, GLsizei stride,
                 const void* vertices, intptr_t offset);
void checkLink(GLuint program, Where where = Where::current());
void waitForSync(GLsync sync, Where where = Where::current());

void writeBuffer(GLuint buffer, const Run* runs, size_t count, const uint8_t* bytes);
void readBuffer(GLuint buffer, GLintptr start, GLsizeiptr size, uint64_t hash, Where where = Where::current());
void readPixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type, size_t size, uint64_t hash,
                Where where = Where::current());

/** One layer of one level of a texture, or a renderbuffer. With neither, the default framebuffer. */
struct ImagePlace {
  GLuint texture = 0, renderbuffer = 0;
  GLenum target = 0;
  GLint level = 0, layer = 0;
  GLsizei width = 0, height = 0;
};

/** Replaces the image, by a blit from a texture of the `staging` format. */
void writeImage(const ImagePlace& place, GLenum staging, GLenum format, GLenum type, const void* pixels);

}  // namespace replay_LABEL
