#include "recorder/recording.h"

#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "core/json-text.h"
#include "core/read-file.h"
#include "recorder/bundle-alone.h"
#include "recorder/call-printer.h"
#include "recorder/flush-behaviour.h"
#include "recorder/keep-errno.h"
#include "recorder/live/call-lock.h"
#include "recorder/live/outbox.h"
#include "recorder/live/ranges.h"
#include "recorder/log.h"
#include "recorder/settings.h"
#include "recorder/thread-writer.h"
#include "version.h"

namespace carbon {
namespace {

constexpr int kServerSeconds = 30;

std::atomic<Recording*> theRecording = nullptr;

std::string programJson() {
  const std::string text = readFile("/proc/self/cmdline", 1 << 20).value_or("");
  std::string arguments;
  for (size_t at = strlen(text.c_str()) + 1; at < text.size(); at += strlen(&text[at]) + 1) {
    arguments += (arguments.empty() ? "" : ",") + jsonText(&text[at]);
  }
  return R"({"name":)" + jsonText(program_invocation_short_name) + R"(,"arguments":[)" + arguments + R"(],"pid":)" +
         std::to_string(getpid()) + '}';
}

void finishAtExit(int, void*) { theRecording.load()->finish(); }

// Other libraries' destructors may still call the API. A handler that is added now runs after all of them.
__attribute__((destructor)) void finishLast() {
  if (theRecording && on_exit(finishAtExit, nullptr) != 0) finishAtExit(0, nullptr);
}

}  // namespace

Recording& Recording::current() {
  [[maybe_unused]] static const int once = [] {
    theRecording = new Recording(1);
    return pthread_atfork(nullptr, nullptr, leaveParentsTrace);
  }();
  return *theRecording.load(std::memory_order_relaxed);
}

void Recording::leaveParentsTrace() {
  const KeepErrno keep;
  const Recording& parents = *theRecording;
  if (parents.destination_.channel) parents.destination_.channel->close();
  theRecording = new Recording(parents.generation_ + 1);
  ThreadWriter::abandon();
  call_lock::reset();
}

void Recording::start() {
  if (state() != State::idle) return;
  const std::lock_guard lock(mutex_);
  if (state() != State::idle) return;
  const KeepErrno keep;
  logVerbose("the settings are " + settingsJson());
  process_ = getpid();
  destination_ = findDestination();
  if (destination_.streamed) outbox_ = new Outbox(*this, *destination_.channel);
  if (wantsRanges()) ranges_ = new Ranges(*this, outbox_ ? destination_.channel.get() : nullptr);
  ApiScope::useCallLock(settings().debugSerialiseCalls || cutLive());
  state_ = outbox_ ? State::streaming : destination_.usable() ? State::writing : State::stopped;
  addProperties(R"({"program":)" + programJson() + R"(,"settings":)" + settingsJson() + R"(,"recorder":{"version":)" +
                jsonText(kVersion) + "}}");
}

void Recording::stop(const std::string& reason) {
  const std::lock_guard lock(mutex_);
  if (state_.exchange(State::stopped) < State::writing) return;
  logError(reason + "; the recording ends here, and the program goes on");
  addProperties(R"({"stopped":)" + jsonText(reason) + '}');
}

void Recording::finish() {
  // A child made by a bare system call has run no fork handler.
  if (!active() || process_ != getpid()) return;
  const KeepErrno keep;
  addProperties(R"({"complete":true})");
  if (outbox_) {
    const auto held = outbox_->hold();
    if (active()) outbox_->send(true);
    state_ = State::stopped;
    // A script expects the server's file once the program has ended. `carbon record` does its own waiting.
    destination_.channel->hangUp(folder().empty() ? kServerSeconds : 0);
  } else if (!destination_.channel && settings().bundleParts && state_.exchange(State::stopped) == State::writing) {
    bundleAlone(folder(), ranges_);
  }
}

void Recording::addProperties(const std::string& json) {
  const std::lock_guard lock(mutex_);
  meta_.append(wire::kProperties, json);
}

void Recording::syncAll() {
  meta_.sync();
  const Writers current = writers();
  for (const ThreadWriter* writer : current.all) writer->sync();
}

void Recording::store(Signature& signature) {
  if (state() == State::idle) return;
  const std::lock_guard lock(mutex_);
  std::vector<Signature*> begun;
  storeWithNeeds(signature, begun);
  if (flushesOnEntry() || flushesOnReturn()) meta_.sync();
  // Only now may other threads rely on them.
  for (Signature* each : begun) each->storedIn.store(generation_, std::memory_order_release);
}

void Recording::storeWithNeeds(Signature& signature, std::vector<Signature*>& begun) {
  if (signature.storedIn == generation_ || std::ranges::count(begun, &signature)) return;
  begun.push_back(&signature);
  for (Signature* const* need = signature.needs; *need; need++) storeWithNeeds(**need, begun);
  meta_.append(wire::kSignature, signature.json);
  if (settings().debugOutputCalls) teachCallPrinter(signature.json);
}

ThreadWriter* Recording::borrowWriter() {
  const std::lock_guard lock(writersMutex_);
  if (spareWriters_.empty()) return writers_.emplace_back(new ThreadWriter(*this, uint32_t(writers_.size())));
  ThreadWriter* writer = spareWriters_.back();
  spareWriters_.pop_back();
  return writer;
}

void Recording::returnWriter(ThreadWriter* writer) {
  const std::lock_guard lock(writersMutex_);
  spareWriters_.push_back(writer);
}

}  // namespace carbon
