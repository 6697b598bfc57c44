#pragma once

#include "core/vulkan-chain.h"

namespace carbon::vulkan {

/** Unlinks those links of a structure's chain whose type is `unwanted`. */
inline void removeLinksIf(void* structure, auto unwanted) {
  for (Link* link = asLink(structure); link; link = link->pNext) {
    while (link->pNext && unwanted(link->pNext->sType)) link->pNext = link->pNext->pNext;
  }
}

template <class... Links>
void removeLinks(void* structure) {
  removeLinksIf(structure, [](VkStructureType type) { return ((type == tagOf<Links>) || ...); });
}

template <class... Links>
void keepOnlyLinks(void* structure) {
  removeLinksIf(structure, [](VkStructureType type) { return ((type != tagOf<Links>) && ...); });
}

inline void addLink(void* structure, void* link) {
  asLink(link)->pNext = asLink(structure)->pNext;
  asLink(structure)->pNext = asLink(link);
}

}  // namespace carbon::vulkan
