#pragma once

#include <memory>
#include <string>
#include <vector>

#include "recorder/handle-table.h"
#include "recorder/vulkan/loader-interface.h"

namespace carbon::vulkan {

class ExternalSync;
class MemoryTracker;

/** An instance or a device. Handles of different owners may have equal values, so each has its own scopes. */
class Owner : public ObjectState {
 public:
  uint32_t scopeOf(Kind kind) const { return (belongsToDevice(kind) ? scope_ : instanceScope_) | uint32_t(kind); }

  template <class Handle>
  HandleTable::Entry* entryOf(Kind kind, Handle handle) const {
    return HandleTable::find(scopeOf(kind), uint64_t(handle));
  }

  template <class State, class Handle>
  State* stateOf(Kind kind, Handle handle) const {
    const HandleTable::Entry* entry = entryOf(kind, handle);
    return entry ? static_cast<State*>(entry->state.load(std::memory_order_acquire)) : nullptr;
  }

  /** The object's type and id, such as `VkImage 12`. */
  template <class Handle>
  std::string describe(Kind kind, Handle handle) const {
    return nameOf(kind) + (' ' + std::to_string(HandleTable::idOf(Binding::use, scopeOf(kind), uint64_t(handle))));
  }

  /** Keeps `state` until the object is destroyed. */
  template <class Handle>
  void attach(Kind kind, Handle handle, std::unique_ptr<ObjectState> state) const {
    if (HandleTable::Entry* entry = entryOf(kind, handle)) delete entry->state.exchange(state.release());
  }

  /** Makes `owner` findable from `handle` and from its dispatchable children, until `retire`. */
  static void enrol(const void* handle, std::unique_ptr<Owner> owner);
  /** Deletes this. */
  void retire();

  /** False where the layer only passes calls on. */
  bool recorded = true;

 protected:
  explicit Owner(const Owner* instance);

  /** The loader starts each dispatchable object with a pointer to its owner's table. */
  static uint64_t keyOf(const void* handle) { return *static_cast<const uint64_t*>(handle); }
  static ObjectState* find(const void* handle) {
    const HandleTable::Entry* entry = HandleTable::find(kOwnerScope, keyOf(handle));
    return entry ? entry->state.load(std::memory_order_acquire) : nullptr;
  }

 private:
  /** The top four bits keep clear of other APIs' scopes, and the lowest eight hold a `Kind`. */
  static constexpr uint32_t kOwnerScope = 0xf0000000;

  const uint32_t scope_;
  const uint32_t instanceScope_;
  uint64_t key_ = 0;
};

class Instance : public Owner {
 public:
  Instance() : Owner(nullptr) {}
  static Instance& of(const void* handle) { return *static_cast<Instance*>(find(handle)); }
  static Instance* tryOf(const void* handle) { return handle ? static_cast<Instance*>(find(handle)) : nullptr; }

  VkInstance handle = nullptr;
  InstanceLayer next{};
  InstanceTable vk;
  /** The validation layer, if the recorder has put it below itself. */
  const Negotiation* validation = nullptr;
  VkDebugUtilsMessengerEXT messenger = nullptr;
};

class Device : public Owner {
 public:
  Device(Instance& instance, VkPhysicalDevice physical);
  ~Device() override;
  static Device& of(const void* handle) { return *static_cast<Device*>(find(handle)); }

  Instance& instance;
  const VkPhysicalDevice physical;
  VkDevice handle = nullptr;
  FindInDevice findNext = nullptr;
  AdoptObject adopt = nullptr;
  DeviceTable vk;
  std::vector<VkQueueFamilyProperties> families;
  /** The driver can give buffers the same addresses again on replay. */
  bool pinsAddresses = false;
  bool hasCoherentAdvancedBlending = false;
  bool hasImagelessFramebuffers = false;
  /** The device is the CPU. */
  bool software = false;
  /** One of the recorder's own waits has run out of time, so it makes no more. */
  std::atomic<bool> blocked{false};
  std::unique_ptr<MemoryTracker> memory;
  /** Null unless the program has enabled a way to share semaphores or fences. */
  std::unique_ptr<ExternalSync> external;
};

}  // namespace carbon::vulkan
