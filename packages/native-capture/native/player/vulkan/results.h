// What the driver answers: result codes and lists.
#pragma once

#include <string>
#include <vector>

#include "player/replay-error.h"
#include "vulkan/facts.h"

namespace carbon::vulkan {

[[noreturn]] inline void failWith(VkResult result, const std::string& text) {
  if (result == VK_ERROR_DEVICE_LOST) throw FatalError(text);
  throw CallError(text);
}

/** Throws if a call failed in a way that it did not when it was recorded. */
inline void compareResults(VkResult result, VkResult recorded) {
  if (result == recorded || (result >= 0 && result != VK_INCOMPATIBLE_SHADER_BINARY_EXT)) return;
  failWith(result,
           std::string("it returned ") + nameOf(result) + ", and " + nameOf(recorded) + " when it was recorded");
}

/** For a call that the player makes on its own account. */
inline void succeed(VkResult result, const char* doing) {
  if (result < 0) failWith(result, std::string(doing) + " failed with " + nameOf(result));
}

/** Makes both calls of a query for a list. */
template <class T, class Query, class... Arguments>
std::vector<T> listOf(Query query, Arguments... arguments) {
  uint32_t count = 0;
  query(arguments..., &count, nullptr);
  std::vector<T> list(count);
  if (count) query(arguments..., &count, list.data());
  list.resize(count);
  return list;
}

}  // namespace carbon::vulkan
