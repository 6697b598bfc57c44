#include "player/vulkan/passing-states.h"

#include "player/vulkan/queue-marks.h"

namespace carbon::vulkan {
namespace {

bool mayWaitForHost(const Device& device) {
  const auto isReset = [&](VkEvent event) {
    return device.vk.vkGetEventStatus(device.handle, event) == VK_EVENT_RESET;
  };
  return device.timelines.blockWork() || std::ranges::any_of(device.eventsAwaitedFromHost, isReset);
}

}  // namespace

bool mayHavePassed(const Device& device, const void* object) {
  if (device.resetByDevice.contains(object)) return true;
  const auto found = device.resetByThread.find(object);
  return found != device.resetByThread.end() && found->second != device.session.call.thread;
}

bool awaitPassingState(Device& device, const char* what, const std::function<bool()>& seen) {
  if (seen()) return true;
  const QueueMarks marks(device);
  const auto deadline =
      std::chrono::steady_clock::now() + std::min(device.session.options.waitLimit / 2, 4 * kPatience);
  bool found = false;
  device.session.waitUntil(what, [&] {
    const bool late = marks.reached() || (std::chrono::steady_clock::now() > deadline && mayWaitForHost(device));
    return (found = seen()) || late;
  });
  return found;
}

}  // namespace carbon::vulkan
