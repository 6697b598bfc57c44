// Memory requirements, as the `align` options change them.
#include "recorder/memory/pages.h"
#include "recorder/settings.h"
#include "recorder/vulkan/alignments.h"
#include "recorder/vulkan/read-back-access.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

void align(VkMemoryRequirements& requirements) {
  raiseTo(requirements.alignment, settings().alignMemory);
  if (settings().pageGuardAlignMemory && settings().memoryTrackingMode == "page_guard")
    raiseTo(requirements.alignment, pageSize());
}

/** Vulkan promises that a buffer is at least as aligned as the offsets into it. */
void alignBuffer(VkMemoryRequirements& requirements) {
  align(requirements);
  for (const auto& least :
       {settings().alignTexelBuffer, settings().alignUniformBuffer, settings().alignStorageBuffer}) {
    raiseTo(requirements.alignment, least);
  }
}

}  // namespace

void instead::vkGetBufferMemoryRequirements(Device& owner, VkDevice device, VkBuffer buffer,
                                            VkMemoryRequirements* answer) {
  owner.vk.vkGetBufferMemoryRequirements(device, buffer, answer);
  alignBuffer(*answer);
}

void instead::vkGetBufferMemoryRequirements2(Device& owner, VkDevice device,
                                             const VkBufferMemoryRequirementsInfo2* info,
                                             VkMemoryRequirements2* answer) {
  owner.vk.vkGetBufferMemoryRequirements2(device, info, answer);
  alignBuffer(answer->memoryRequirements);
}

void instead::vkGetDeviceBufferMemoryRequirements(Device& owner, VkDevice device,
                                                  const VkDeviceBufferMemoryRequirements* info,
                                                  VkMemoryRequirements2* answer) {
  Editable buffer(*info->pCreateInfo);
  allowReadBack(buffer);
  const VkDeviceBufferMemoryRequirements real{info->sType, info->pNext, buffer.get()};
  owner.vk.vkGetDeviceBufferMemoryRequirements(device, &real, answer);
  alignBuffer(answer->memoryRequirements);
}

void instead::vkGetImageMemoryRequirements(Device& owner, VkDevice device, VkImage image,
                                           VkMemoryRequirements* answer) {
  owner.vk.vkGetImageMemoryRequirements(device, image, answer);
  align(*answer);
}

void instead::vkGetImageMemoryRequirements2(Device& owner, VkDevice device, const VkImageMemoryRequirementsInfo2* info,
                                            VkMemoryRequirements2* answer) {
  owner.vk.vkGetImageMemoryRequirements2(device, info, answer);
  align(answer->memoryRequirements);
}

void instead::vkGetDeviceImageMemoryRequirements(Device& owner, VkDevice device,
                                                 const VkDeviceImageMemoryRequirements* info,
                                                 VkMemoryRequirements2* answer) {
  Editable image(*info->pCreateInfo);
  allowReadBack(owner, image);
  const VkDeviceImageMemoryRequirements real{info->sType, info->pNext, image.get(), info->planeAspect};
  owner.vk.vkGetDeviceImageMemoryRequirements(device, &real, answer);
  align(answer->memoryRequirements);
}

}  // namespace carbon::vulkan
