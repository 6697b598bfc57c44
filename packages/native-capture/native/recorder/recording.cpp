#include "recorder/recording.h"

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "core/json-text.h"
#include "recorder/keep-errno.h"
#include "recorder/log.h"
#include "recorder/settings.h"
#include "recorder/thread-writer.h"
#include "version.h"

namespace carbon {
namespace {

Recording* theRecording = nullptr;

std::string programJson() {
  std::string text;
  if (FILE* file = fopen("/proc/self/cmdline", "re")) {
    for (int byte; (byte = getc(file)) != EOF;) text += char(byte);
    fclose(file);
  }
  std::string arguments;
  for (size_t at = strlen(text.c_str()) + 1; at < text.size(); at += strlen(&text[at]) + 1) {
    arguments += (arguments.empty() ? "" : ",") + jsonText(&text[at]);
  }
  return R"({"name":)" + jsonText(program_invocation_short_name) + R"(,"arguments":[)" + arguments + R"(],"pid":)" +
         std::to_string(getpid()) + '}';
}

__attribute__((destructor)) void markComplete() {
  if (theRecording) theRecording->finish();
}

}  // namespace

Recording& Recording::current() {
  [[maybe_unused]] static const int once = [] {
    theRecording = new Recording(1);
    return pthread_atfork(nullptr, nullptr, leaveParentsTrace);
  }();
  return *theRecording;
}

void Recording::leaveParentsTrace() {
  if (theRecording->destination_.channel) theRecording->destination_.channel->close();
  theRecording = new Recording(theRecording->generation_ + 1);
  ThreadWriter::abandon();
}

void Recording::start() {
  if (state_.load(std::memory_order_acquire) != State::idle) return;
  const std::lock_guard lock(mutex_);
  if (state_ != State::idle) return;
  const KeepErrno keep;
  destination_ = findDestination();
  state_ = destination_.usable() ? State::active : State::stopped;
  addProperties(R"({"program":)" + programJson() + R"(,"settings":)" + settingsJson() + R"(,"recorder":{"version":)" +
                jsonText(kVersion) + "}}");
}

void Recording::stop(const std::string& reason) {
  const std::lock_guard lock(mutex_);
  if (state_.exchange(State::stopped) != State::active) return;
  logError(reason + "; the recording ends here, and the program goes on");
  addProperties(R"({"stopped":)" + jsonText(reason) + '}');
}

void Recording::finish() {
  if (active()) addProperties(R"({"complete":true})");
}

void Recording::addProperties(const std::string& json) {
  const std::lock_guard lock(mutex_);
  meta_.append(wire::kProperties, json);
}

void Recording::syncAll() {
  const int folder = open(destination_.folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  syncfs(folder);
  close(folder);
}

void Recording::store(Signature& signature) {
  if (state_ == State::idle) return;
  const std::lock_guard lock(mutex_);
  std::vector<Signature*> begun;
  storeWithNeeds(signature, begun);
  if (settings().flushBehaviour >= 2u) meta_.sync();
  // Only now may other threads rely on them.
  for (Signature* each : begun) each->storedIn.store(generation_, std::memory_order_release);
}

void Recording::storeWithNeeds(Signature& signature, std::vector<Signature*>& begun) {
  if (signature.storedIn == generation_ || std::ranges::count(begun, &signature)) return;
  begun.push_back(&signature);
  for (Signature* const* need = signature.needs; *need; need++) storeWithNeeds(**need, begun);
  meta_.append(wire::kSignature, signature.json);
}

ThreadWriter* Recording::borrowWriter() {
  const std::lock_guard lock(mutex_);
  if (spareWriters_.empty()) return new ThreadWriter(*this, streams_++);
  ThreadWriter* writer = spareWriters_.back();
  spareWriters_.pop_back();
  return writer;
}

void Recording::returnWriter(ThreadWriter* writer) {
  const std::lock_guard lock(mutex_);
  spareWriters_.push_back(writer);
}

}  // namespace carbon
