#include "recorder/vulkan/owners.h"

#include "recorder/vulkan/external-sync.h"
#include "recorder/vulkan/memory-tracker.h"

namespace carbon::vulkan {
namespace {

uint32_t nextSerial() {
  static std::atomic<uint32_t> serials{0};
  return serials++ % 0xfffff + 1;
}

}  // namespace

Owner::Owner(const Owner* instance)
    : scope_(kOwnerScope | nextSerial() << 8), instanceScope_(instance ? instance->scope_ : scope_) {}

void Owner::enrol(const void* handle, std::unique_ptr<Owner> owner) {
  const uint64_t key = owner->key_ = keyOf(handle);
  HandleTable::addUnnamed(kOwnerScope, key, owner.release());
}

void Owner::retire() { HandleTable::idOf(Binding::forget, kOwnerScope, key_); }

Device::Device(Instance& instance, VkPhysicalDevice physical)
    : Owner(&instance), instance(instance), physical(physical) {}

Device::~Device() = default;

}  // namespace carbon::vulkan
