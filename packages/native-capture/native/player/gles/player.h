#pragma once

#include <map>
#include <unordered_map>
#include <unordered_set>

#include "player/api-player.h"
#include "player/gles/surface.h"
#include "player/id-map.h"

namespace carbon::gles {

/** From what a program's link gave in the recording to what it gave here. */
struct Linked {
  std::unordered_map<GLint, GLint> locations;
  std::vector<GLuint> blocks;
};

struct Mapping {
  uint8_t* start;
  size_t offset;
  size_t size;
  GLbitfield access;
};

/** Contexts that share objects. The tables go by the names of this replay. */
struct ShareGroup {
  std::vector<std::weak_ptr<Context>> contexts;
  std::unordered_map<GLuint, Linked> programs;
  std::unordered_map<GLuint, Mapping> mappings;
};

struct Context {
  ~Context() { driver::eglDestroyContext(display, handle); }

  EGLDisplay display;
  EGLContext handle;
  ShareGroup& group;
  /** Known once it has been current. */
  Features features;
  /** The program that glUniform changes. Null until it is next needed. */
  const Linked* uniformTarget = nullptr;
  /** Queries whose results repeat from run to run, unlike times. */
  std::unordered_set<GLuint> countingQueries;
};

/** What is current on a recorded thread. Holding these keeps them alive, as being current does. */
struct Current {
  std::shared_ptr<Context> context;
  std::shared_ptr<Surface> draw;
  std::shared_ptr<Surface> read;

  bool operator==(const Current&) const = default;
};

/** An EGL image. One that came from outside the API has a texture of the player's in its place. */
struct SharedImage {
  EGLImage handle = nullptr;
  bool external = false;
  std::shared_ptr<Context> owner;
  GLuint texture = 0;
  GLsizei width = 0;
  GLsizei height = 0;
};

class StagingContext;

/** Plays all recorded threads on one, and changes the current context when the thread changes. */
class Player final : public ApiPlayer {
 public:
  explicit Player(Session& session);
  ~Player() override;

  Handler find(std::string_view name) const override;
  void finish() override;

  /** It is opened at the first use, to suit that use's config. */
  Display& display(const std::optional<EGLConfigTraits>& traits = {});

  /** Makes current what the call's thread had. Throws if that is no context. */
  Context& enterThread() {
    if (session.call.thread != thread_ || !current.context) [[unlikely]]
      switchThread();
    return *current.context;
  }
  /** Sets what the call's thread has current. */
  void makeCurrent(Current wanted);
  /** Changes what is really current, until the next call. */
  void borrow(const Current& wanted);

  struct Object {
    uint64_t name;
    ShareGroup* group;
  };
  void bind(uint64_t id, uint64_t name) {
    objects.set(id, {name, current.context ? &current.context->group : nullptr});
  }

  /** A call that failed changed nothing, and its arguments may be incomplete. */
  void skipFailedCall(GLenum error);
  /** Reports the error of the call just made, if there is one. */
  void reportError();

  Current current;
  /** By recorded thread. */
  std::map<uint64_t, Current> threads;
  IdMap<Object> objects;
  /** By id. A context of another API is null. */
  std::map<uint64_t, std::shared_ptr<Context>> contexts;
  std::map<uint64_t, std::shared_ptr<Surface>> surfaces;
  std::map<uint64_t, SharedImage> images;
  /** From each context and surface to the recorded display that it dies with. */
  std::map<uint64_t, EGLDisplay> displayOf;
  std::vector<std::unique_ptr<ShareGroup>> groups;
  /** Queries of the times that `carbonGlTimestamp` has asked for, in the current context. */
  std::vector<GLuint> timestamps;
  /** That of the share group which was read from last. */
  std::shared_ptr<StagingContext> staging;

 private:
  static constexpr uint64_t kNoThread = ~uint64_t(0);

  void switchThread();
  void prepare(Context& context);
  void sendTimestamps();

  std::unique_ptr<Display> display_;
  /** The thread whose state is `current`. */
  uint64_t thread_ = kNoThread;
};

}  // namespace carbon::gles
