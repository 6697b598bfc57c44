#pragma once

#include "vulkan/types.h"

namespace carbon::vulkan {

/** What the layer answers to `PlayerHost::accessTo("vulkan")`. Handles and entry points are those below the layer. */
class ProgramAccess {
 public:
  struct DeviceAccess {
    VkDevice device;
    PFN_vkVoidFunction (*getDeviceProcAddr)(VkDevice, const char*);
    /** The loader's `pfnSetDeviceLoaderData`, for command buffers and queues that the player gets. */
    VkResult (*setLoaderData)(VkDevice, void*);
    VkPhysicalDeviceMemoryProperties memory;
  };

  /** The device that a VkDevice, VkQueue or VkCommandBuffer of the program belongs to. */
  virtual DeviceAccess deviceOf(void* dispatchable) = 0;

 protected:
  ~ProgramAccess() = default;
};

}  // namespace carbon::vulkan
