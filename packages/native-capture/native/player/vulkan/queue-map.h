#pragma once

#include <span>
#include <vector>

#include "vulkan/types.h"

namespace carbon::vulkan {

/** From the recorded device's queue families to this one's. Unless it is given both lists, it changes nothing. */
class QueueMap {
 public:
  QueueMap() = default;
  QueueMap(std::span<const VkQueueFamilyProperties> recorded, std::span<const VkQueueFamilyProperties> real);

  /** Special values, such as VK_QUEUE_FAMILY_IGNORED, stay as they are. */
  uint32_t family(uint32_t recorded) const { return recorded < families_.size() ? families_[recorded] : recorded; }
  bool translates() const { return !families_.empty(); }

  /** Translates the families that share a resource, of which fewer may be left. */
  void translateSharing(VkSharingMode& mode, uint32_t& count, const uint32_t* families) const;

 private:
  std::vector<uint32_t> families_;
};

}  // namespace carbon::vulkan
