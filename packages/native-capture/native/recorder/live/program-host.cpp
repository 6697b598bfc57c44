#include "recorder/live/program-host.h"

#include <dlfcn.h>

#include <atomic>
#include <cstring>
#include <unordered_map>

#include "player/host.h"
#include "recorder/handle-table.h"

namespace carbon {
namespace {

struct Offer {
  const char* api;
  void* access;
  const Offer* earlier;
};

std::atomic<const Offer*> offers{nullptr};

class Host final : public PlayerHost {
 public:
  explicit Host(const std::function<void(std::string_view)>& send) : send_(send) {
    HandleTable::forEach([this](uint64_t id, uint64_t value) { handles_[id] = value; });
  }

  uint64_t handleOf(uint64_t id) override { return handles_.contains(id) ? handles_[id] : 0; }

  void* accessTo(const char* api) override {
    const Offer* offer = offers;
    while (offer && strcmp(offer->api, api) != 0) offer = offer->earlier;
    return offer ? offer->access : nullptr;
  }

  void send(const void* bytes, size_t size) override { send_({static_cast<const char*>(bytes), size}); }

 private:
  const std::function<void(std::string_view)>& send_;
  std::unordered_map<uint64_t, uint64_t> handles_;
};

std::string playerPath() {
  Dl_info self{};
  dladdr(&offers, &self);
  const std::string_view recorder = self.dli_fname ? self.dli_fname : "";
  return std::string(recorder.substr(0, recorder.rfind('/') + 1)) + "libcarbon-player.so";
}

}  // namespace

void offerAccess(const char* api, void* access) {
  auto* offer = new Offer{api, access, offers};
  while (!offers.compare_exchange_weak(offer->earlier, offer)) continue;
}

std::string playPlan(std::string_view calls, const std::function<void(std::string_view)>& send) {
  // It is large, and most recordings never need it.
  void* const library = dlopen(playerPath().c_str(), RTLD_NOW | RTLD_LOCAL);
  const auto play = reinterpret_cast<PlayInside>(library ? dlsym(library, "carbonPlayInside") : nullptr);
  if (!play) {
    const char* cause = dlerror();
    return cause ? cause : "the player has no entry point";
  }
  Host host(send);
  play(host, reinterpret_cast<const uint8_t*>(calls.data()), calls.size());
  return "";
}

}  // namespace carbon
