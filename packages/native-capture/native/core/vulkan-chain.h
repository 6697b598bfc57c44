#pragma once

#include <cstring>
#include <memory>
#include <vector>

#include "vulkan/facts.h"

namespace carbon::vulkan {

/** How every structure in a `pNext` chain begins. */
struct __attribute__((may_alias)) Link {
  VkStructureType sType;
  Link* pNext;
};

inline Link* asLink(const void* chain) { return static_cast<Link*>(const_cast<void*>(chain)); }

template <class T>
T* findLink(const void* chain) {
  for (Link* link = asLink(chain); link; link = link->pNext) {
    if (link->sType == tagOf<T>) return reinterpret_cast<T*>(link);
  }
  return nullptr;
}

/** A zeroed structure with its `sType` set. */
template <class T>
T tagged() {
  T value{};
  value.sType = tagOf<T>;
  return value;
}

/** A structure and its chain, copied so that they can be changed. Links that the model lacks are left out. */
template <class T>
class Editable {
 public:
  explicit Editable(const T& original) : value_(original) {
    Link* last = asLink(&value_);
    for (const Link* link = asLink(original.pNext); link; link = link->pNext) {
      if (const size_t size = sizeOfLink(link->sType)) last = last->pNext = copy(link, size);
    }
    last->pNext = nullptr;
  }

  T* operator->() { return &value_; }
  T* get() { return &value_; }

  template <class L>
  L* find() {
    return findLink<L>(value_.pNext);
  }

  /** The link of this type, which is added if there is none. */
  template <class L>
  L& ensure() {
    if (L* found = find<L>()) return *found;
    const L blank = tagged<L>();
    Link* link = copy(&blank, sizeof blank);
    link->pNext = asLink(value_.pNext);
    value_.pNext = link;
    return *reinterpret_cast<L*>(link);
  }

  template <class L>
  void remove() {
    for (Link* link = asLink(&value_); link; link = link->pNext) {
      if (link->pNext && link->pNext->sType == tagOf<L>) link->pNext = link->pNext->pNext;
    }
  }

 private:
  /** The loader's links are a tag, a pointer, a kind and up to two more pointers. */
  static size_t sizeOfLink(VkStructureType type) {
    if (type == VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO) return sizeof(Link) + 3 * sizeof(void*);
    return type == VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO ? sizeof(Link) + 2 * sizeof(void*) : sizeOf(type);
  }

  Link* copy(const void* link, size_t size) {
    copies_.push_back(std::make_unique<uint8_t[]>(size));
    return asLink(memcpy(copies_.back().get(), link, size));
  }

  T value_;
  std::vector<std::unique_ptr<uint8_t[]>> copies_;
};

}  // namespace carbon::vulkan
