#include "player/vulkan/player.h"

#include "player/vulkan/program-access.h"
#include "player/vulkan/screen.h"

namespace carbon::vulkan {
namespace {

const RegisterApi<Player> registered;

Device& borrowDevice(Player& player, uint64_t dispatchable) {
  auto* program = static_cast<ProgramAccess*>(player.session.host->accessTo("vulkan"));
  const ProgramAccess::DeviceAccess access = given(program).deviceOf(reinterpret_cast<void*>(dispatchable));
  for (const auto& known : player.devices) {
    if (known->handle == access.device) return *known;
  }
  Device& device = *player.devices.emplace_back(std::make_unique<Device>(player.session));
  device.handle = access.device;
  device.vk.load(access.getDeviceProcAddr, access.device);
  device.setLoaderData = access.setLoaderData;
  device.recorded.memory = device.real.memory = access.memory;
  return device;
}

}  // namespace

Handler Player::find(std::string_view name) const {
  const CommandEntry* command = commandNamed(name);
  return command ? command->handler : nullptr;
}

void Player::finish() {
  if (postponed && !postponed->device->timelines.blockWork()) showPostponed();
  // A trace may end before the signal that its last work waits for, so running out of time is no fault.
  for (const auto& device : devices) {
    if (!device->alive || !device->instance) continue;
    for (const auto& [queue, family] : device->queueFamilies) device->drain(queue, kPatience);
    device->screens.clear();
  }
}

Instance& Player::instance(VkInstance handle) {
  for (const auto& each : instances) {
    if (handle && each->handle == handle) return *each;
  }
  throw CallError("its instance does not exist");
}

const Object& Player::borrow(Kind kind, uint64_t id) {
  const std::string name = std::string(nameOf(kind)) + " #" + std::to_string(id);
  if (const Object* other = objects.find(id)) throw CallError(name + " is a " + nameOf(other->kind));
  const uint64_t handle = session.host ? session.host->handleOf(id) : 0;
  if (!handle) throw CallError(name + " was never created, or has been destroyed");
  const bool dispatchable = kind == Kind::VkDevice || kind == Kind::VkQueue || kind == Kind::VkCommandBuffer;
  objects.add(id, {handle, dispatchable ? &borrowDevice(*this, handle) : current, 0, kind});
  return *objects.find(id);
}

}  // namespace carbon::vulkan
