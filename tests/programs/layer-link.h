#pragma once
#include <vulkan/vk_layer.h>

/** The loader's structure in a pNext chain that tells a layer what lies below it. */
template <class Info>
Info* linkIn(const void* chain, VkStructureType type) {
  auto* info = static_cast<Info*>(const_cast<void*>(chain));
  while (info->sType != type || info->function != VK_LAYER_LINK_INFO)
    info = static_cast<Info*>(const_cast<void*>(info->pNext));
  return info;
}
