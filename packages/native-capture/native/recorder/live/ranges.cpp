#include "recorder/live/ranges.h"

#include "recorder/live/call-lock.h"
#include "recorder/live/outbox.h"
#include "recorder/live/program-host.h"
#include "recorder/log.h"
#include "recorder/recording.h"
#include "recorder/settings.h"

namespace carbon {
namespace {

constexpr size_t kLargestPlan = 1 << 30;

std::string jsonNumber(std::optional<uint64_t> number) { return number ? std::to_string(*number) : "null"; }

}  // namespace

bool wantsRanges() {
  const auto& frames = settings().frames;
  return Triggers::any() || (frames && !frames->isWhole());
}

void pauseBeforeSubmit() {
  Recording& recording = Recording::current();
  if (recording.streaming() && recording.ranges()) recording.ranges()->beforeSubmit();
}

void Ranges::beforeSubmit() {
  if (!pausesAtSubmit_.load(std::memory_order_relaxed)) return;
  // A thread that waited for the mutex would count as inside the driver, and hold up the other's pause.
  call_lock::takeTurnToEndFrame();
  const std::lock_guard lock(mutex_);
  if (pausesAtSubmit_.exchange(false)) readState(R"({"triggered":[]})");
}

void Ranges::beginFrame(uint64_t frame) {
  const std::lock_guard lock(mutex_);
  if (frame <= std::exchange(frame_, std::max(frame, frame_))) return;
  const auto& spec = settings().frames;
  const Triggers::Requests requests = triggers_.take();
  const bool opens = requests.toggled && !open_;
  if (requests.toggled && open_) stopOpenRange(frame - 1);
  if (opens) open_ = frame;
  std::string lasts = opens ? "null" : "";
  if (opens) note(frame, {});
  size_t ordinal = opens;
  for (const uint64_t count : requests.counts) {
    note(frame, frame + count - 1, ordinal++);
    lasts += (lasts.empty() ? "" : ",") + std::to_string(frame + count - 1);
  }
  if (!channel_) return;
  if (!lasts.empty() || (spec && spec->startsSegment(frame))) {
    readState(R"({"triggered":[)" + lasts + "]}");
  } else if (!Triggers::any() && frame > spec->last()) {
    recording_.finish();
    ApiScope::useCallLock(settings().debugSerialiseCalls);
  }
}

void Ranges::note(uint64_t first, std::optional<uint64_t> last, size_t ordinal) {
  const std::string range = std::to_string(first) + '-' + (last ? std::to_string(*last) : "");
  logInformation("a trigger asks for frames " + range);
  const std::string key = "triggered " + std::to_string(first) + (ordinal ? '.' + std::to_string(ordinal) : "");
  if (!channel_) recording_.addProperties("{\"" + key + "\":" + jsonNumber(last) + '}');
}

void Ranges::stopOpenRange(uint64_t last) {
  note(*std::exchange(open_, {}), last);
  if (!channel_) return;
  const auto held = recording_.outbox()->hold();
  channel_->send(Channel::Out::stop, R"({"last":)" + std::to_string(last) + '}');
}

void Ranges::readState(const std::string& request) {
  const call_lock::Pause pause;
  const auto held = recording_.outbox()->hold();
  if (!recording_.outbox()->send(true)) return;
  if (channel_->send(Channel::Out::start, request) && obey()) return;
  channel_->close();
  recording_.stop("the connection to carbon is lost: " +
                  (channel_->error().empty() ? "it makes no sense" : channel_->error()));
}

/** Runs the plans that the other end sends, until it lets the program go on. */
bool Ranges::obey() {
  const auto sendPlayed = [this](std::string_view bytes) {
    for (size_t at = 0; at < bytes.size(); at += Channel::kLongestPiece) {
      channel_->send(Channel::Out::played, bytes.substr(at, Channel::kLongestPiece));
    }
  };
  std::string plan;
  while (const std::optional<Channel::Message> message = channel_->receive()) {
    if (message->type == Channel::In::plan && plan.size() < kLargestPlan) {
      plan += message->payload;
    } else if (message->type == Channel::In::run) {
      channel_->send(Channel::Out::planEnd, playPlan(std::exchange(plan, {}), sendPlayed));
    } else {
      pausesAtSubmit_ = message->payload == "submit";
      return message->type == Channel::In::resume;
    }
  }
  return false;
}

}  // namespace carbon
