#include "core/gles/program-access.h"
#include "gles/overrides.h"
#include "player/gles/staging-context.h"

namespace carbon::gles {
namespace {

/** In the context that owns the query, which has ended. */
std::optional<GLuint> resultOf(GLuint query) {
  // A set-up for OpenGL ES 2 could not give the query that result.
  if (Features::ofCurrentContext().version < 30 || !driver::glIsQuery(query)) return {};
  GLuint result = 0;
  driver::glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
  return driver::glGetError() ? std::nullopt : std::optional(result);
}

std::optional<GLuint> resultInProgram(PlayerHost& host, uint64_t contextId, uint64_t queryId) {
  const auto context = reinterpret_cast<EGLContext>(host.handleOf(contextId));
  const auto query = GLuint(host.handleOf(queryId));
  if (context && context == driver::eglGetCurrentContext()) return resultOf(query);
  const auto found = static_cast<ProgramAccess*>(host.accessTo("gles"))->contextOf(queryId, query);
  if (!found.context) return {};
  // This fails if it is current on another thread.
  const BorrowedContext borrowed(found.display, found.context);
  return borrowed.isCurrent ? resultOf(query) : std::nullopt;
}

std::optional<GLuint> resultInReplay(Player& player, uint64_t contextId, uint64_t queryId) {
  const auto context = player.contexts.find(contextId);
  const Player::Object* query = player.objects.find(queryId);
  if (context == player.contexts.end() || !context->second || !query) return {};
  if (player.current.context != context->second) player.borrow({context->second});
  return resultOf(GLuint(query->name));
}

}  // namespace

void instead::carbonGlFetchQuery(Decoding& d, uint64_t context, uint64_t query) {
  const std::optional<GLuint> result =
      d.session.host ? resultInProgram(*d.session.host, context, query) : resultInReplay(d.player, context, query);
  const GLuint value = result.value_or(0);
  d.session.fetched(bytesAt(&value, result ? sizeof value : 0));
}

}  // namespace carbon::gles
