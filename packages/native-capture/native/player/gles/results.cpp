// Calls by which the program waited for the device, or read what it made.
#include "core/hash.h"
#include "gles/overrides.h"

namespace carbon::gles {
namespace {

bool isSignalled(GLenum status) { return status == GL_ALREADY_SIGNALED || status == GL_CONDITION_SATISFIED; }

/** The program may go on to overwrite memory that the work was reading, so a wait that succeeded must succeed here. */
void awaitSync(Decoding& d, GLsync sync) {
  const GLuint64 limit = std::chrono::nanoseconds(d.session.options.waitLimit).count();
  const auto wait = d.context->features.named(30, driver::glClientWaitSync, driver::glClientWaitSyncAPPLE);
  if (wait(sync, GL_SYNC_FLUSH_COMMANDS_BIT, limit) == GL_TIMEOUT_EXPIRED) d.session.giveUpWaiting("a sync object");
}

/** Work of other contexts was finished when they stopped being current. */
void awaitAll(Decoding& d) {
  if (d.player.current.context) driver::glFinish();
}

/** Only a persistent mapping lets the program act on what a query's result says of earlier work. */
template <class Value>
void awaitQuery(Decoding& d, GLenum pname, const Value* recorded) {
  const bool isDone = pname == GL_QUERY_RESULT || (pname == GL_QUERY_RESULT_AVAILABLE && recorded && *recorded);
  const auto isPersistent = [](const auto& entry) { return entry.second.access & GL_MAP_PERSISTENT_BIT_EXT; };
  if (isDone && std::ranges::any_of(d.context->group.mappings, isPersistent)) driver::glFinish();
}

template <class Value, class Real>
void getQueryObject(Decoding& d, GLuint query, GLenum pname, const Value* recorded, Real real) {
  awaitQuery(d, pname, recorded);
  if (pname != GL_QUERY_RESULT || !recorded || !d.context->countingQueries.contains(query)) return;
  Value result = 0;
  real(query, pname, &result);
  if (d.session.options.check) d.session.checked(result == *recorded, "the query's result");
}

}  // namespace

void instead::glClientWaitSync(Decoding& d, GLsync sync, GLbitfield, GLuint64, GLenum recorded, PFN_glClientWaitSync) {
  if (isSignalled(recorded)) awaitSync(d, sync);
}

void instead::glGetSynciv(Decoding& d, GLsync sync, GLenum pname, GLsizei count, GLsizei*, GLint* values,
                          PFN_glGetSynciv) {
  if (pname == GL_SYNC_STATUS && count > 0 && values && GLenum(*values) == GL_SIGNALED) awaitSync(d, sync);
}

void instead::eglClientWaitSync(Decoding& d, EGLDisplay, EGLSync, EGLint, EGLTime, EGLint recorded) {
  if (recorded == EGL_CONDITION_SATISFIED) awaitAll(d);
}

void instead::eglGetSyncAttrib(Decoding& d, EGLDisplay, EGLSync, EGLint name, EGLAttrib* recorded, EGLBoolean) {
  if (name == EGL_SYNC_STATUS && recorded && *recorded == EGL_SIGNALED) awaitAll(d);
}

void instead::eglGetSyncAttribKHR(Decoding& d, EGLDisplay, EGLSync, EGLint name, EGLint* recorded, EGLBoolean) {
  if (name == EGL_SYNC_STATUS && recorded && *recorded == EGL_SIGNALED) awaitAll(d);
}

void instead::eglWaitClient(Decoding& d, EGLBoolean) { awaitAll(d); }
void instead::eglWaitGL(Decoding& d, EGLBoolean) { awaitAll(d); }

void instead::glBeginQuery(Decoding& d, GLenum target, GLuint query, PFN_glBeginQuery real) {
  if (target == GL_TIME_ELAPSED_EXT) {
    d.context->countingQueries.erase(query);
  } else {
    d.context->countingQueries.insert(query);
  }
  real(target, query);
}

void instead::glQueryCounterEXT(Decoding& d, GLuint query, GLenum target, PFN_glQueryCounterEXT real) {
  d.context->countingQueries.erase(query);
  real(query, target);
}

#define GET_QUERY_OBJECT(name, Value)                                                             \
  void instead::name(Decoding& d, GLuint query, GLenum pname, Value* recorded, PFN_##name real) { \
    getQueryObject(d, query, pname, recorded, real);                                              \
  }
GET_QUERY_OBJECT(glGetQueryObjectuiv, GLuint)
GET_QUERY_OBJECT(glGetQueryObjectivEXT, GLint)
GET_QUERY_OBJECT(glGetQueryObjecti64vEXT, GLint64)
GET_QUERY_OBJECT(glGetQueryObjectui64vEXT, GLuint64)

void instead::glReadPixels(Decoding& d, GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                           void* offset, PFN_glReadPixels real) {
  if (!d.readHash) {
    if (d.context->features.pixelBuffers && boundBuffer(GL_PIXEL_PACK_BUFFER))
      real(x, y, width, height, format, type, offset);
    return;
  }
  const size_t size = PixelRegion{width, height, 1, format, type}.size();
  uint8_t* pixels = d.make<uint8_t>(size);
  BorrowedState state(d.context->features);
  state.packTightly();
  real(x, y, width, height, format, type, pixels);
  if (d.session.options.check) d.session.checked(XXH3_64bits(pixels, size) == *d.readHash, "what glReadPixels gave");
}

void instead::glReadnPixels(Decoding& d, GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                            GLsizei, void* offset, PFN_glReadnPixels) {
  glReadPixels(d, x, y, width, height, format, type, offset, driver::glReadPixels.get());
}

void instead::carbonGlTimestamp(Decoding& d) {
  if (!d.player.enterThread().features.has("GL_EXT_disjoint_timer_query")) {
    throw FatalError("timing needs GL_EXT_disjoint_timer_query, which the driver lacks");
  }
  GLuint query = 0;
  driver::glGenQueriesEXT(1, &query);
  driver::glQueryCounterEXT(query, GL_TIMESTAMP_EXT);
  d.player.timestamps.push_back(query);
}

}  // namespace carbon::gles
