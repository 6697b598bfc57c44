#pragma once

#include "player/session.h"

namespace carbon {

constexpr int kMessageDescriptor = 3;

/** Sends to the process that runs the player, and ends the player if that has gone. */
void sendToCaller(Bytes bytes);

/** From now on, a call in which a driver crashes or hangs is named to the caller before the player ends. */
void supervise(Session& session);

}  // namespace carbon
