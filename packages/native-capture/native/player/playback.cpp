#include "player/playback.h"

#include <charconv>

#include "core/wire.h"

namespace carbon {
namespace {

constexpr uint64_t kLargestCommandId = 1 << 20;

/** What follows `"name":` in a signature. Piped signatures are flat, and their names need no escapes. */
std::string_view memberOf(std::string_view signature, std::string_view name) {
  const std::string key = '"' + std::string(name) + "\":";
  const size_t at = signature.find(key);
  if (at == std::string_view::npos) Decoder::fail("a signature lacks its id or its name");
  return signature.substr(at + key.size());
}

wire::PartHeader headerOf(Bytes start) {
  wire::PartHeader header;
  if (start.size < sizeof header) Decoder::fail("the calls end inside a part's header");
  memcpy(&header, start.start, sizeof header);
  if (memcmp(header.magic, wire::kMagic, sizeof header.magic) != 0) Decoder::fail("a part lacks Carbon's header");
  if (header.major != wire::kMajor) Decoder::fail("the calls have another format version than the player");
  if (header.headerSize < sizeof header || header.used < header.headerSize || header.used > wire::kLargestPart) {
    Decoder::fail("a part's header is damaged");
  }
  return header;
}

/** Appends the start and the length of its own life to `times`, unless that is null. */
class CallTimer {
 public:
  explicit CallTimer(std::vector<double>* times) : times_(times) {
    if (times_) times_->insert(times_->end(), {now(), 0});
  }
  ~CallTimer() {
    if (times_) times_->back() = now() - times_->end()[-2];
  }

 private:
  static double now() {
    static const auto first = std::chrono::steady_clock::now();
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - first).count();
  }

  std::vector<double>* const times_;
};

}  // namespace

Playback::Playback(Session& session) : session_(session) {
  for (const ApiFactory make : apiFactories()) apis_.push_back(make(session));
}

size_t Playback::partSize(Bytes start) { return headerOf(start).used; }

bool Playback::run(const NextPart& nextPart) {
  bool ended = false;
  try {
    for (Bytes part = nextPart(); part.start; part = nextPart()) playPart(part);
    session_.activeCall = played_ + 1;
    for (const auto& api : apis_) api->finish();
    ended = true;
  } catch (const DamagedInput& error) {
    session_.stopped("damaged", error.what());
  } catch (const std::exception& error) {
    session_.stopped("fatal", error.what());
  }
  session_.finished(played_);
  return ended;
}

void Playback::playPart(Bytes part) {
  Decoder records(part);
  records.take(headerOf(part).headerSize);
  if (!played_) session_.beginFrame();
  blobs_.clear();
  while (records.left()) {
    Decoder record(records.take(records.u64()));
    const uint64_t tag = record.u64();
    if (tag >= wire::kFirstCall) {
      playCall(tag - wire::kFirstCall, record.take(record.left()));
    } else {
      readRecord(tag, record);
    }
  }
  if (!callTimes_.empty()) session_.callTimes(bytesAt(callTimes_.data(), callTimes_.size() * sizeof(double)));
  callTimes_.clear();
}

void Playback::readRecord(uint64_t tag, Decoder& record) {
  CallPlace& call = session_.call;
  switch (tag) {
    case wire::kSignature: {
      const Bytes text = record.take(record.left());
      return describe({reinterpret_cast<const char*>(text.start), text.size});
    }
    case wire::kPosition:
      record.u64();
      call.thread = record.u64();
      return;
    case wire::kOrigin: {
      const uint64_t flags = record.u64();
      if (call.setup && !(flags & wire::kSetup)) session_.beginFrame();
      call.setup = flags & wire::kSetup;
      call.added = flags & wire::kAdded;
      call.number = record.u64();
      call.frame = record.u64();
      return;
    }
    case wire::kFrameEnd:
      call.endsFrame = true;
      return;
    case wire::kBlob:
      return blobs_.push_back(record.take(record.left()));
  }
}

void Playback::describe(std::string_view signature) {
  const std::string_view digits = memberOf(signature, "id");
  const std::string_view quoted = memberOf(signature, "name");
  uint64_t id = kLargestCommandId + 1;
  std::from_chars(digits.data(), digits.data() + digits.size(), id);
  if (id > kLargestCommandId || !quoted.starts_with('"')) Decoder::fail("a signature is damaged");
  if (id >= commands_.size()) commands_.resize(id + 1);
  const std::string_view given = quoted.substr(1, quoted.find('"', 1) - 1);
  // A name must stay as it is, since a call that is put off points at it.
  const std::string& name = names_.try_emplace(id, given).first->second;
  if (name != given) Decoder::fail("two commands have one id");
  commands_[id] = {.name = name.c_str()};
  for (const auto& api : apis_) {
    if (const Handler handler = api->find(name)) commands_[id] = {handler, api.get(), name.c_str()};
  }
}

void Playback::playCall(uint64_t id, Bytes payload) {
  if (id >= commands_.size() || !commands_[id].name) Decoder::fail("a call has no signature");
  const Command& command = commands_[id];
  CallPlace& call = session_.call;
  call.name = command.name;
  if (!command.handler) throw FatalError("this player does not know the command");
  session_.activeCall.store(played_ + 1, std::memory_order_relaxed);
  try {
    Decoder decoder(payload, blobs_, arena_);
    const CallTimer timer(session_.options.timeCalls ? &callTimes_ : nullptr);
    command.handler(*command.api, decoder);
  } catch (const FatalError&) {
    throw;
  } catch (const CallError& error) {
    session_.error(error.what());
  }
  session_.activeCall.store(0, std::memory_order_relaxed);
  played_++;
  if (session_.options.exitOnError && session_.failed()) throw FatalError("stopped at the first error");
  if (call.endsFrame) [[unlikely]] {
    if (!call.setup) session_.endFrame();
    call.endsFrame = false;
    call.frame++;
  }
  call.name = "";
  call.number++;
  blobs_.clear();
  arena_.clear();
}

Playback::NextPart partsIn(Bytes all) {
  return [rest = all]() mutable -> Bytes {
    if (!rest.size) return {};
    const Bytes part{rest.start, Playback::partSize(rest)};
    if (part.size > rest.size) Decoder::fail("the calls end inside a part");
    rest = {rest.start + part.size, rest.size - part.size};
    return part;
  };
}

}  // namespace carbon
