// What the recorder includes to run calls inside the recorded program. It loads libcarbon-player.so only then.
#pragma once

#include <cstddef>
#include <cstdint>

namespace carbon {

/** The program in which calls are played. It is used only on the thread that calls `carbonPlayInside`. */
class PlayerHost {
 public:
  /** The driver's handle or name of an object that the program has, or 0. Asked for ids that the calls did not make. */
  virtual uint64_t handleOf(uint64_t id) = 0;
  /** What one API's halves of the recorder and the player share, such as a `vulkan::ProgramAccess`, or null. */
  virtual void* accessTo(const char* api) = 0;
  /** The next bytes of the player's messages, which `readPlayerMessages` in src/replaying parses. */
  virtual void send(const void* bytes, size_t size) = 0;

 protected:
  ~PlayerHost() = default;
};

/**
 * The type of `carbonPlayInside`, the one export of libcarbon-player.so. It plays piped calls (docs/format.md) straight
 * on the driver, so none is recorded. It stops at the first error, which it reports as a message and by returning
 * false.
 */
using PlayInside = bool (*)(PlayerHost& host, const uint8_t* pipedCalls, size_t size);

}  // namespace carbon
