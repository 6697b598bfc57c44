// What the Vulkan loader hands to a layer, in version 2 of its interface.
#pragma once

#include <utility>

#include "core/vulkan-chain.h"

namespace carbon::vulkan {

using FindInInstance = PFN_vkVoidFunction (*)(VkInstance, const char*);
using FindInDevice = PFN_vkVoidFunction (*)(VkDevice, const char*);
/** Gives a dispatchable object that a layer made for itself the loader's table. */
using AdoptObject = VkResult (*)(VkDevice, void*);

struct Negotiation {
  int32_t type;
  void* next;
  uint32_t version;
  FindInInstance findInInstance;
  FindInDevice findInDevice;
  FindInInstance findInPhysicalDevice;
};

struct InstanceLayer {
  InstanceLayer* next;
  FindInInstance findInInstance;
  FindInInstance findInPhysicalDevice;
};

struct DeviceLayer {
  DeviceLayer* next;
  FindInInstance findInInstance;
  FindInDevice findInDevice;
};

enum class LoaderGift : int32_t { layers = 0, adoptObject = 1 };

inline bool isLoaderLink(VkStructureType type) {
  return type == VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO || type == VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO;
}

/** The place, in a create call's chain, where the loader has put `gift`. */
template <class T>
T* findGift(const void* chain, LoaderGift gift) {
  struct LoaderLink {
    Link link;
    LoaderGift gift;
    T value;
  };
  for (Link* link = asLink(chain); link; link = link->pNext) {
    auto* own = reinterpret_cast<LoaderLink*>(link);
    if (isLoaderLink(link->sType) && own->gift == gift) return &own->value;
  }
  return nullptr;
}

/** The layer below this one. It steps the loader's list on, so that that layer finds the one below itself. */
template <class Layer>
const Layer* takeNextLayer(const void* chain) {
  Layer** list = findGift<Layer*>(chain, LoaderGift::layers);
  return list && *list ? std::exchange(*list, (*list)->next) : nullptr;
}

}  // namespace carbon::vulkan
