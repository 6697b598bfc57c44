#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace carbon {

/** Gives the player's half of an API what it needs to run calls inside this program. `access` must never be freed. */
void offerAccess(const char* api, void* access);

/**
 * Plays piped calls on the program's own objects, unrecorded, while its other threads are paused. The player's messages
 * go to `send`. Returns why the player could not be started, or nothing.
 */
std::string playPlan(std::string_view calls, const std::function<void(std::string_view)>& send);

}  // namespace carbon
