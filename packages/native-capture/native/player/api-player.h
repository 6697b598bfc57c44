#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "player/decoder.h"
#include "player/session.h"

namespace carbon {

class ApiPlayer;

/** Decodes one call and makes it. It throws a `CallError` if it cannot. */
using Handler = void (*)(ApiPlayer&, Decoder&);

/** One API's half of the player. Every replay makes one of each, so load the driver only when a call needs it. */
class ApiPlayer {
 public:
  explicit ApiPlayer(Session& session) : session(session) {}
  ApiPlayer(const ApiPlayer&) = delete;
  virtual ~ApiPlayer() = default;

  /** Null if the command is not this API's. It is asked once for each command. */
  virtual Handler find(std::string_view name) const = 0;
  /** After the last call: waits for the device, so that its faults are reported. A failed replay skips this. */
  virtual void finish() {}

  Session& session;
};

using ApiFactory = std::unique_ptr<ApiPlayer> (*)(Session&);

inline std::vector<ApiFactory>& apiFactories() {
  static std::vector<ApiFactory> factories;
  return factories;
}

/** An API joins by defining `static const RegisterApi<Player> registered;` in one of its files. */
template <class Player>
struct RegisterApi {
  RegisterApi() {
    apiFactories().push_back(
        [](Session& session) -> std::unique_ptr<ApiPlayer> { return std::make_unique<Player>(session); });
  }
};

/** An entry point, checked to exist. */
template <class Function>
Function required(Function function) {
  if (!function) [[unlikely]]
    throw CallError("the driver lacks this command");
  return function;
}

}  // namespace carbon
