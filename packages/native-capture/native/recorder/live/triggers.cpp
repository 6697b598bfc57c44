#include "recorder/live/triggers.h"

#include <pthread.h>

#include <atomic>
#include <charconv>
#include <csignal>
#include <thread>
#include <utility>

#include "core/read-file.h"
#include "recorder/file-names.h"
#include "recorder/live/hotkey.h"
#include "recorder/log.h"
#include "recorder/options/saved-json.h"
#include "recorder/options/words.h"
#include "recorder/settings.h"

namespace carbon {
namespace {

/** Shorter than a tap on a key. A look at each frame's end would miss what comes and goes during a slow frame. */
constexpr auto kInterval = std::chrono::milliseconds(4);
constexpr uint64_t kLongestRange = uint64_t(1) << 48;

std::atomic<bool> signalled{false};

void listenForSignal(int number) {
  struct sigaction ours{}, earlier{};
  ours.sa_handler = [](int) { signalled = true; };
  ours.sa_flags = SA_RESTART;
  sigaction(number, &ours, &earlier);
  if (earlier.sa_handler != SIG_DFL && earlier.sa_handler != SIG_IGN && earlier.sa_handler != ours.sa_handler) {
    logWarning("the program had its own use for " + settings().triggerSignal + ", which is now the trigger");
  }
}

}  // namespace

bool Triggers::any() {
  return !settings().triggerSignal.empty() || !settings().triggerFile.empty() || !settings().triggerHotkey.empty();
}

Triggers::Triggers() : file_(settings().triggerFile.empty() ? "" : absolutePath(settings().triggerFile)) {
  if (!settings().triggerSignal.empty()) listenForSignal(settings().triggerSignal.ends_with('1') ? SIGUSR1 : SIGUSR2);
  if (file_.empty() && settings().triggerHotkey.empty()) return;
  lookAtFile();
  // The new thread inherits this mask, and so takes none of the program's signals.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pthread_t thread;
  const auto run = [](void* self) -> void* { return static_cast<Triggers*>(self)->watch(), nullptr; };
  if (pthread_create(&thread, nullptr, run, this) == 0)
    pthread_detach(thread);
  else
    logWarning("cannot start the thread that watches the triggers");
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

Triggers::Requests Triggers::take() {
  lookAtFile();
  const std::lock_guard lock(mutex_);
  if (signalled.exchange(false)) requests_.counts.insert(std::min(settings().triggerFrames.value_or(1), kLongestRange));
  return std::exchange(requests_, {});
}

void Triggers::watch() {
  Hotkey key(settings().triggerHotkey);
  for (;; std::this_thread::sleep_for(kInterval)) {
    lookAtFile();
    if (!key.newlyPressed()) continue;
    const std::lock_guard lock(mutex_);
    logVerbose(settings().triggerHotkey + " was pressed");
    if (settings().triggerFrames)
      requests_.counts.insert(std::min(*settings().triggerFrames, kLongestRange));
    else
      requests_.toggled = true;
  }
}

void Triggers::lookAtFile() {
  if (file_.empty()) return;
  const std::lock_guard lock(mutex_);
  // Like a configuration, it may have been saved as UTF-16 or with a byte-order mark.
  const std::string text = trimmed(plainJson(readFile(file_, 64).value_or("")));
  uint64_t count = 0;
  // A file that is being replaced is empty or missing for a moment, which must not count as 0.
  if (std::from_chars(text.data(), text.data() + text.size(), count).ec != std::errc()) return;
  if (armed_ && !count) requests_.counts.insert(armed_);
  armed_ = std::min(count, kLongestRange);
}

}  // namespace carbon
