#include "recorder/log.h"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <string>

#include "recorder/file-names.h"
#include "recorder/keep-errno.h"
#include "recorder/printable-text.h"
#include "recorder/settings.h"

namespace carbon {
namespace {

/** A closed pipe or a file at its size limit raises a signal, which would kill the program for a line of ours. */
void writeWithoutSignals(int file, std::string_view text) {
  constexpr int kRaised[] = {SIGPIPE, SIGXFSZ};
  sigset_t raised, maskBefore, pendingBefore;
  sigemptyset(&raised);
  for (const int signal : kRaised) sigaddset(&raised, signal);
  pthread_sigmask(SIG_BLOCK, &raised, &maskBefore);
  sigpending(&pendingBefore);
  if (write(file, text.data(), text.size()) != ssize_t(text.size())) {
    // One that was pending already is the program's.
    for (const int signal : kRaised) {
      if (sigismember(&pendingBefore, signal)) sigdelset(&raised, signal);
    }
    constexpr timespec kNoWait{};
    sigtimedwait(&raised, nullptr, &kNoWait);
  }
  pthread_sigmask(SIG_SETMASK, &maskBefore, nullptr);
}

void writeLine(int file, std::string_view label, std::string_view message) {
  writeWithoutSignals(file, "carbon: " + std::string(label) + ": " + printableText(message) + '\n');
}

/** The file is opened for each line: a program may close descriptors that it does not know, and reuse their numbers. */
int openLog() {
  static const std::string& path = *new std::string(absolutePath(fillPlaceholders(settings().debugLog)));
  static constinit bool complained = false;
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (file < 0 && !__atomic_exchange_n(&complained, true, __ATOMIC_RELAXED)) {
    writeLine(STDERR_FILENO, "warning", "cannot write the log " + path + ": " + strerror(errno));
  }
  return file;
}

}  // namespace

void logLine(std::string_view label, std::string_view message) {
  const KeepErrno keep;
  const int file = settings().debugLog.empty() ? -1 : openLog();
  writeLine(file < 0 ? STDERR_FILENO : file, label, message);
  if (file >= 0) close(file);
}

void logDebug(std::string_view message) {
  if (settings().outputDebug) logLine("debug", message);
}

void logVerbose(std::string_view message) {
  if (settings().outputVerbose) logLine("verbose", message);
}

void logInformation(std::string_view message) {
  if (settings().outputInformation) logLine("information", message);
}

void logWarning(std::string_view message) {
  if (settings().outputWarning) logLine("warning", message);
}

void logError(std::string_view message) {
  if (settings().outputError) logLine("error", message);
}

}  // namespace carbon
