// What a program attaches to objects of any type. The driver knows nothing of virtual ones.
#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

bool isReal(VkObjectType type, uint64_t handle) { return handle && !isVirtual(kindOf(type)); }

}  // namespace

VkResult instead::vkSetDebugUtilsObjectNameEXT(Player& player, VkDevice handle,
                                               const VkDebugUtilsObjectNameInfoEXT* pInfo, VkResult recorded) {
  const auto setName = player.device().vk.vkSetDebugUtilsObjectNameEXT;
  return setName && isReal(pInfo->objectType, pInfo->objectHandle) ? setName(handle, pInfo) : recorded;
}

VkResult instead::vkSetDebugUtilsObjectTagEXT(Player& player, VkDevice handle,
                                              const VkDebugUtilsObjectTagInfoEXT* pInfo, VkResult recorded) {
  const auto setTag = player.device().vk.vkSetDebugUtilsObjectTagEXT;
  return setTag && isReal(pInfo->objectType, pInfo->objectHandle) ? setTag(handle, pInfo) : recorded;
}

VkResult instead::vkSetPrivateData(Player& player, VkDevice handle, VkObjectType objectType, uint64_t objectHandle,
                                   VkPrivateDataSlot slot, uint64_t data, VkResult recorded) {
  if (!isReal(objectType, objectHandle)) return recorded;
  return required(player.device().vk.vkSetPrivateData)(handle, objectType, objectHandle, slot, data);
}

}  // namespace carbon::vulkan
