#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/gles/features.h"
#include "player/session.h"
#include "player/window.h"

namespace carbon::gles {

/** Says where `resolveFunction` looks: in the program's driver if there is a host, else in the system's EGL. */
void useDriverOf(PlayerHost* host);

[[noreturn]] void failInEgl(const char* what);

/** Throws a `FatalError` that names `what` and EGL's error, unless `result` is set. */
template <class Result>
Result succeeded(Result result, const char* what) {
  if (!result) failInEgl(what);
  return result;
}

/** The one EGL display on which all of a trace's displays are played. */
class Display {
 public:
  /** @param floating Whether the first config that is wanted has floating-point colour. */
  Display(Session& session, bool floating);

  bool has(std::string_view extension) const { return lists(extensions_.c_str(), extension); }
  /** The config most like the recorded one. It is null for a context that had none, where the display allows that. */
  EGLConfig configLike(const std::optional<EGLConfigTraits>& traits) const;

  EGLDisplay handle = nullptr;
  /** `none` if windows are played as pbuffers. */
  DisplayServer server;

 private:
  EGLDisplay openDevice() const;
  EGLDisplay openOffscreen(bool floating) const;

  Session& session_;
  std::string extensions_;
};

}  // namespace carbon::gles
