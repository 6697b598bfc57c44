#pragma once

#include "player/vulkan/device.h"
#include "player/vulkan/extensions.h"
#include "player/vulkan/names.h"
#include "player/vulkan/objects.h"

namespace carbon::vulkan {

class Player final : public ApiPlayer {
 public:
  using ApiPlayer::ApiPlayer;

  Handler find(std::string_view name) const override;
  void finish() override;

  Instance& instance(VkInstance handle);
  /** The device of the call being played. */
  Device& device() const {
    if (!current || !current->alive) [[unlikely]]
      throw CallError("its device is null or has been destroyed");
    return *current;
  }

  /** An object that no call has made. Inside a recorded program it may be the program's; otherwise this throws. */
  const Object& borrow(Kind kind, uint64_t id);

  /** Shows the frame that `postponed` holds, if any. */
  void showPostponed();

  /** A present that stands behind blocked work is shown later, but before its image is used again. */
  struct Postponed {
    Device* device;
    VkQueue queue;
    std::vector<std::pair<VkSwapchainKHR, uint32_t>> images;
    CallPlace call;
    bool wantsScreenshot;
  };
  std::optional<Postponed> postponed;

  std::vector<std::unique_ptr<Instance>> instances;
  std::vector<std::unique_ptr<Device>> devices;
  /** What `carbonDescribeDevice` said of each recorded physical device. */
  std::unordered_map<VkPhysicalDevice, std::pair<Instance*, Hardware>> described;
  Objects objects;
  /** For each recorded thread, the hashes of what its latest `vkCopyImageToMemory` wrote. */
  std::unordered_map<uint64_t, std::vector<uint64_t>> hostCopyHashes;

  // What the arguments of the call being played say besides their values.

  Device* current = nullptr;
  /** The id of the command pool or descriptor pool that it names, or that its command buffer came from. */
  uint64_t pool = 0;

  /** An object that it makes. */
  struct Output {
    uint64_t id;
    Kind kind;
    const void* place;
  };
  std::vector<Output> outputs;

  /** The size of each buffer that it fills, if it is `vkCopyImageToMemory`. */
  std::vector<uint64_t> hostCopySizes;
};

}  // namespace carbon::vulkan
