#include "player/session.h"

#include <algorithm>
#include <cstring>
#include <thread>
#include <utility>

#include "core/json-text.h"
#include "player/replay-error.h"

namespace carbon {
namespace {

using Clock = std::chrono::steady_clock;

std::string json(const char* name, const std::string& value) { return ",\"" + std::string(name) + "\":" + value; }
std::string number(const char* name, uint64_t value) { return json(name, std::to_string(value)); }
std::string flag(const char* name, bool value) { return json(name, value ? "true" : "false"); }
std::string quoted(const char* name, std::string_view value) { return json(name, jsonText(value)); }

std::string placeOf(const CallPlace& call) {
  if (!*call.name) return "";
  return json("call", "{\"name\":" + jsonText(call.name) +
                          (call.added ? json("number", "null") : number("number", call.number)) +
                          number("frame", call.frame) + flag("setup", call.setup) + "}");
}

}  // namespace

void Session::send(const char* type, const std::string& members, Bytes bytes) {
  const std::string text = "{\"type\":" + jsonText(type) + members + "}";
  const uint64_t sizes[] = {text.size(), bytes.size};
  const std::string head = std::string(reinterpret_cast<const char*>(sizes), sizeof sizes) + text;
  const std::lock_guard lock(sending_);
  if (holding_) return void(held_.append(head).append(bytes.start, bytes.start + bytes.size));
  send_(bytesAt(head.data(), head.size()));
  if (bytes.size) send_(bytes);
}

void Session::holdMessages() {
  const std::lock_guard lock(sending_);
  holding_ = true;
}

void Session::releaseMessages() {
  const std::lock_guard lock(sending_);
  holding_ = false;
  if (!held_.empty()) send_(bytesAt(held_.data(), held_.size()));
  held_.clear();
}

void Session::catchUp(const CallPlace& earlier, const std::function<void()>& work) {
  struct Return {
    Session& session;
    CallPlace call;
    ~Return() {
      session.call = call;
      session.releaseMessages();
    }
  };
  const Return afterwards{*this, std::exchange(call, earlier)};
  std::unique_lock lock(sending_);
  holding_ = false;
  lock.unlock();
  work();
}

void Session::sendPicture(const Picture& picture, bool asked) {
  send("picture",
       placeOf(call) + number("width", picture.width) + number("height", picture.height) +
           quoted("format", picture.format) + flag("bottomUp", picture.bottomUp) + flag("asked", asked),
       picture.pixels);
}

void Session::expectPicture(uint32_t width, uint32_t height, uint32_t downscale, Bytes rgb) {
  grabbed_ = true;
  send("grab", placeOf(call) + number("width", width) + number("height", height) + number("downscale", downscale), rgb);
}

void Session::fetched(Bytes bytes) { send("fetched", placeOf(call), bytes); }

void Session::problem(const char* kind, std::string_view text, std::string_view id) {
  send("problem", placeOf(call) + quoted("kind", kind) + quoted("text", text) + (id.empty() ? "" : quoted("id", id)));
}

void Session::checked(bool same, std::string_view subject) {
  checks_++;
  if (same) return;
  failed_ = true;
  problem("check", std::string(subject) + " differs from the recording");
}

void Session::invalid(std::string_view id, std::string_view text) {
  failed_ = true;
  problem("validation", text, id);
}

void Session::error(std::string_view text) {
  failed_ = true;
  problem("error", text);
}

void Session::stopped(const char* kind, std::string_view text) {
  failed_ = true;
  releaseMessages();
  problem(kind, text);
}

void Session::warn(std::string_view text) {
  const std::lock_guard lock(sending_);
  if (std::ranges::find(warned_, text) != warned_.end()) return;
  warned_.emplace_back(text);
  problem("warning", text);
}

void Session::note(std::string_view text) { problem("note", text); }

void Session::usesDevice(std::string_view name) { send("device", quoted("name", name)); }

void Session::waitUntil(std::string_view what, const std::function<bool()>& done) const {
  using namespace std::chrono_literals;
  const auto deadline = Clock::now() + options.waitLimit;
  for (auto pause = 10us; !done(); pause = std::min(2 * pause, 1000us)) {
    if (Clock::now() > deadline) giveUpWaiting(what);
    std::this_thread::sleep_for(pause);
  }
}

void Session::giveUpWaiting(std::string_view what) const {
  throw FatalError("gave up waiting for " + std::string(what) + " after " + std::to_string(options.waitLimit.count()) +
                   " ms (the limit is --wait-limit)");
}

void Session::endFrame() {
  const std::chrono::nanoseconds taken = Clock::now() - frameStart_;
  beginFrame();
  grabbed_ = false;
  send("frame", number("frame", call.frame) + number("nanoseconds", taken.count()));
}

void Session::finished(uint64_t calls) {
  releaseMessages();
  send("end", number("calls", calls) + number("checks", checks_));
}

}  // namespace carbon
