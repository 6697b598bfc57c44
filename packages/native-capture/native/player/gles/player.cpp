#include "player/gles/player.h"

#include <utility>

namespace carbon::gles {
namespace {

const RegisterApi<Player> registered;

const char* errorName(GLenum error) {
  constexpr const char* names[] = {"GL_INVALID_ENUM",
                                   "GL_INVALID_VALUE",
                                   "GL_INVALID_OPERATION",
                                   "GL_STACK_OVERFLOW",
                                   "GL_STACK_UNDERFLOW",
                                   "GL_OUT_OF_MEMORY",
                                   "GL_INVALID_FRAMEBUFFER_OPERATION",
                                   "GL_CONTEXT_LOST"};
  return error - GL_INVALID_ENUM < std::size(names) ? names[error - GL_INVALID_ENUM] : "an unknown error";
}

/** The driver's words for the latest error. */
std::string explanation;

void onDebugMessage(GLenum, GLenum type, GLuint, GLenum, GLsizei, const GLchar* message, const void* session) {
  if (type == GL_DEBUG_TYPE_ERROR) explanation = message;
  if (type == GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR) {
    static_cast<Session*>(const_cast<void*>(session))->invalid("GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR", message);
  }
}

}  // namespace

Player::Player(Session& session) : ApiPlayer(session) { useDriverOf(session.host); }

Player::~Player() {
  if (!display_) return;
  driver::eglMakeCurrent(display_->handle, nullptr, nullptr, nullptr);
  // Surfaces use the display.
  current = {};
  threads.clear();
  surfaces.clear();
}

Display& Player::display(const std::optional<EGLConfigTraits>& traits) {
  if (!display_) display_ = std::make_unique<Display>(session, traits && traits->floating);
  return *display_;
}

void Player::finish() {
  sendTimestamps();
  if (current.context) driver::glFinish();
}

void Player::switchThread() {
  borrow(threads[session.call.thread]);
  thread_ = session.call.thread;
  if (!current.context) throw CallError("its thread has no current context");
}

void Player::makeCurrent(Current wanted) {
  borrow(wanted);
  if (wanted.draw) wanted.draw->user = wanted.context;
  threads[thread_ = session.call.thread] = std::move(wanted);
}

void Player::borrow(const Current& wanted) {
  if (wanted == current) return;
  if (wanted.context != current.context) {
    sendTimestamps();
    // Whatever ordered the contexts' work, such as a fence or eglWaitSync, this order holds it. Contexts that share no
    // objects still meet in EGL images and surfaces, and a thread with no context may wait for any of them.
    if (current.context) driver::glFinish();
  }
  const auto handleOf = [](const auto& object) { return object ? object->handle : nullptr; };
  succeeded(
      driver::eglMakeCurrent(display().handle, handleOf(wanted.draw), handleOf(wanted.read), handleOf(wanted.context)),
      "make a context current");
  current = wanted;
  thread_ = kNoThread;
  if (current.context && !current.context->features.version) prepare(*current.context);
}

void Player::prepare(Context& context) {
  context.features = Features::ofCurrentContext();
  session.usesDevice(reinterpret_cast<const char*>(driver::glGetString(GL_RENDERER)));
  if (!session.options.validate || !context.features.debug) return;
  driver::glEnable(GL_DEBUG_OUTPUT);
  driver::glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
  driver::glDebugMessageCallbackKHR(onDebugMessage, &session);
}

void Player::skipFailedCall(GLenum error) {
  if (session.options.validate) session.invalid(errorName(error), "the call failed in the recorded program");
}

void Player::reportError() {
  const GLenum error = driver::glGetError();
  if (!error) return;
  const std::string detail = std::exchange(explanation, "");
  if (session.options.validate) return session.invalid(errorName(error), detail.empty() ? errorName(error) : detail);
  session.error(std::string("it raised ") + errorName(error) + ", which it did not in the recording");
}

void Player::sendTimestamps() {
  for (const GLuint query : std::exchange(timestamps, {})) {
    GLuint64 nanoseconds = 0;
    driver::glGetQueryObjectui64vEXT(query, GL_QUERY_RESULT, &nanoseconds);
    driver::glDeleteQueriesEXT(1, &query);
    session.fetched(bytesAt(&nanoseconds, sizeof nanoseconds));
  }
}

}  // namespace carbon::gles
