#include "player/playback.h"

/** See `PlayInside`. */
extern "C" __attribute__((visibility("default"))) bool carbonPlayInside(carbon::PlayerHost& host,
                                                                        const uint8_t* pipedCalls, size_t size) try {
  using namespace carbon;
  Session session(
      {.exitOnError = true, .compatibility = false}, [&](Bytes bytes) { host.send(bytes.start, bytes.size); }, &host);
  return Playback(session).run(partsIn({pipedCalls, size})) && !session.failed();
} catch (const std::exception&) {
  return false;
}
