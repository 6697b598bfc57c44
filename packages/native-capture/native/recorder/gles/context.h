#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string_view>

#include "core/gles/features.h"
#include "core/gles/sizes.h"
#include "recorder/api-scope.h"
#include "recorder/handle-table.h"

namespace carbon::gles {

struct Context;
struct NativeBuffer;
struct PersistentMapping;

/** Contexts that share objects. */
struct ShareGroup {
  const uint32_t serial;
  /** Guards the rest, and the state of the group's buffers. */
  std::recursive_mutex mutex;
  std::vector<PersistentMapping*> mappings;
  std::atomic<bool> hasMappings{false};
  std::vector<std::shared_ptr<NativeBuffer>> nativeBuffers;
};

struct SurfaceState {
  EGLDisplay display = nullptr;
  EGLSurface handle = nullptr;
  /** The size of its buffers, which follows that of a window only when the driver pleases. */
  GLsizei width = 0;
  GLsizei height = 0;
  bool isPixmap = false;
  bool isWindow = false;
  /** The driver may take the window's size at the next draw. */
  bool mayResize = false;
  /** Whether its colour was cleared since the last swap, and in the frame before that. */
  bool cleared = false, clearedLastFrame = false;
  /** The frame in which a pixmap's contents were last recorded. */
  std::optional<uint64_t> recordedIn;
  /** The last context that drew to it. */
  Context* user = nullptr;
};

/** Where pixels lie in client memory. */
struct PixelStore {
  GLint alignment = 4, rowLength = 0, imageHeight = 0, skipPixels = 0, skipRows = 0, skipImages = 0, reverseRows = 0;
};

/** What the program is told in place of what the driver says. */
struct Answers {
  std::vector<std::string> extensions;
  std::string joinedExtensions;
  std::map<GLenum, std::vector<GLint>> integers;
};

/** An OpenGL ES context. It is never freed, and only the thread on which it is current uses more than its constants. */
struct Context {
  /** The calling thread's, unless this call is the driver's own. */
  static Context* recorded() { return ApiScope::inside() ? nullptr : current; }
  static inline thread_local Context* current __attribute__((tls_model("initial-exec"))) = nullptr;

  /** The `HandleTable` scope in which this context's names of one kind are distinct. */
  uint32_t scopeOf(Kind kind) const {
    // The kinds that contexts do not share come last in generator/gles/own-types.ts.
    // OpenGL ES 2 leaves it open whether framebuffers are shared, and Mesa shares them in later versions too.
    const bool own = kind >= Kind::GLFramebuffer && !(kind == Kind::GLFramebuffer && features.mesa);
    return scopeFor(kind, own ? serial : group.serial);
  }
  /** The top four bits keep clear of other APIs' scopes. EGL's objects have no owner. */
  static constexpr uint32_t scopeFor(Kind kind, uint32_t owner = 0) { return 0x5u << 28 | owner << 5 | uint32_t(kind); }

  uint64_t idOf(Kind kind, GLuint name) const { return HandleTable::idOf(Binding::use, scopeOf(kind), name); }

  /** What the recorder knows of an object, made at first use. Null if the object is unknown. */
  template <class State>
  State* stateOf(Kind kind, GLuint name) const {
    HandleTable::Entry* entry = name ? HandleTable::find(scopeOf(kind), name) : nullptr;
    if (!entry) return nullptr;
    if (!entry->state) {
      auto made = std::make_unique<State>();
      if (ObjectState* none = nullptr; entry->state.compare_exchange_strong(none, made.get())) made.release();
    }
    return static_cast<State*>(entry->state.load());
  }

  /** Takes the driver's error, and keeps the first for the program's next glGetError. */
  GLenum takeError() {
    const GLenum error = driver::glGetError();
    if (error) [[unlikely]]
      noteError(error);
    return error;
  }
  void noteError(GLenum error);

  /** How many values the program gets when it asks for a piece of state. */
  size_t answerCount(GLenum name) const;

  const EGLDisplay display;
  const EGLConfig config;
  const EGLContext handle;
  const uint32_t serial;
  ShareGroup& group;
  std::atomic<bool> destroyed{false};

  Features features;
  Answers answers;
  std::shared_ptr<SurfaceState> draw, read;
  GLenum pendingError = GL_NO_ERROR;
  PixelStore pack, unpack;
  /** A bit for each attribute that has been pointed at client memory. */
  uint64_t clientAttributes = 0;
  /** The native buffers may have changed since the last draw. */
  bool outsideMayHaveChanged = true;
  /** One of its surfaces has `mayResize` set. */
  bool mayResize = false;
  bool hadSurface = false;
  GLDEBUGPROC debugCallback = nullptr;
  const void* debugParameter = nullptr;
  /** Whether the driver has explained an error since the last one was noted. */
  bool errorExplained = false;
};

inline uint64_t eglIdOf(Kind kind, const void* handle) {
  return HandleTable::idOf(Binding::use, Context::scopeFor(kind), reinterpret_cast<uintptr_t>(handle));
}

/** Whether an EGL image with this target is made from a texture or a renderbuffer. */
inline bool isGlSource(EGLenum target) {
  return target >= EGLenum(EGL_GL_TEXTURE_2D) && target <= EGLenum(EGL_GL_RENDERBUFFER);
}

/** Guards the lists of contexts and surfaces. */
inline std::mutex eglObjectsMutex;
/** Every context so far. */
std::vector<Context*>& allContexts();
std::shared_ptr<SurfaceState> surfaceState(EGLSurface surface);

}  // namespace carbon::gles
