#include "player/gles/object-access.h"

#include "core/gles/program-access.h"

namespace carbon::gles {
namespace {

Current reachSurface(Player& player, uint64_t id) {
  const auto found = player.surfaces.find(id);
  if (found == player.surfaces.end()) return {};
  return {found->second->user.lock(), found->second, found->second};
}

Current reachGroup(Player& player, const ShareGroup* group) {
  if (!group) return {};
  if (player.current.context && &player.current.context->group == group) return player.current;
  for (const auto& [thread, current] : player.threads) {
    if (current.context && &current.context->group == group) return current;
  }
  for (const auto& each : group->contexts) {
    if (auto context = each.lock()) return {context};
  }
  return {};
}

}  // namespace

ObjectAccess::ObjectAccess(Decoding& d, uint64_t id, bool isSurface) {
  if (d.session.host) {
    enterProgram(*d.session.host, id, isSurface);
    return;
  }
  const Player::Object* object = d.player.objects.find(id);
  name = object ? GLuint(object->name) : 0;
  const Current reached =
      isSurface ? reachSurface(d.player, id) : reachGroup(d.player, object ? object->group : nullptr);
  if (!reached.context) return;
  d.player.borrow(reached);
  features = &reached.context->features;
  group = &reached.context->group;
}

void ObjectAccess::enterProgram(PlayerHost& host, uint64_t id, bool isSurface) {
  const uint64_t handle = host.handleOf(id);
  const auto [display, config, context] = static_cast<ProgramAccess*>(host.accessTo("gles"))->contextOf(id, handle);
  if (!context || !handle) return;
  const EGLSurface surface = isSurface ? reinterpret_cast<EGLSurface>(handle) : nullptr;
  name = isSurface ? 0 : GLuint(handle);
  group = context;
  if (context != driver::eglGetCurrentContext() || (surface && surface != driver::eglGetCurrentSurface(EGL_READ))) {
    // The context may be current on another thread, but one that shares with it sees the same objects.
    scratch_.emplace(display, config, context, group);
    if (!scratch_->handle || !borrowed_.emplace(display, scratch_->handle, surface).isCurrent) return;
  }
  programFeatures_ = Features::ofCurrentContext();
  features = &programFeatures_;
  if (isSurface || scratch_) return;
  // With a window bound, any read-back would make the driver fix its size before the program's next frame does.
  state_.emplace(programFeatures_).newFramebuffer(GL_DRAW_FRAMEBUFFER);
}

ObjectAccess::~ObjectAccess() {
  state_.reset();
  // The recorder would take an error that is left for that of the program's next call.
  if (features == &programFeatures_) driver::glGetError();
}

}  // namespace carbon::gles
