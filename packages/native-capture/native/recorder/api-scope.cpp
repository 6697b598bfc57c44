#include "recorder/api-scope.h"

#include <unistd.h>

#include <climits>
#include <cstring>

#include "recorder/frames.h"
#include "recorder/keep-errno.h"
#include "recorder/live/call-lock.h"
#include "recorder/live/outbox.h"
#include "recorder/log.h"
#include "recorder/recording.h"
#include "recorder/settings.h"
#include "recorder/unrecorded.h"
#include "recorder/validation.h"

namespace carbon {
namespace {

/** A process goes by the name it was started under, and by that of its file. */
bool hasName(const std::string& name) {
  char path[PATH_MAX] = "/";
  [[maybe_unused]] const ssize_t size = readlink("/proc/self/exe", path, sizeof path - 1);
  return name == program_invocation_short_name || name == program_invocation_name || name == path ||
         name == strrchr(path, '/') + 1;
}

bool processEnabled() {
  const KeepErrno keep;
  const std::string& name = settings().processName;
  if (settings().enable && (name.empty() || hasName(name))) return true;
  logInformation(program_invocation_short_name + std::string(" is not recorded: ") +
                 (settings().enable ? "processName is " + name : "enable is off"));
  noteUnrecorded(
      settings().enable
          ? "is not the process named " + name
          : "ran with recording off, as enable=false, ANGLE_CAPTURE_ENABLED=0 and ANGLE_CAPTURE_FRAME_END=0 ask");
  return false;
}

}  // namespace

bool apiEnabled(Api api) {
  static const bool enabled = processEnabled();
  constexpr const char* kNames[] = {"vulkan", "gles", "opencl"};
  if (!enabled) return false;
  const char* name = kNames[size_t(api)];
  if (settings().api.empty() || settings().api == name) return true;
  static std::atomic<bool> said[std::size(kNames)];
  if (settings().outputInformation && !said[size_t(api)].exchange(true)) {
    logInformation(name + (" is not recorded: api is " + settings().api));
  }
  return false;
}

void ApiScope::enterGate(Kind kind) {
  const KeepErrno keep;
  if (call_lock::enter(kind)) addChore(kLeaveCallLock);
}

void ApiScope::doChores() {
  const KeepErrno keep;
  if (chores_ & kRecordMessages) recordValidationMessages();
  const uint8_t chores = std::exchange(chores_, 0);
  if (chores & kEndFrame) finishFrame();
  if (chores & kSendParts && Recording::current().streaming()) Recording::current().outbox()->send();
  if (chores & kLeaveCallLock) call_lock::leave();
}

}  // namespace carbon
