// Both ends of Vulkan's way of returning a list: one call for the count, and one for the elements.
#pragma once

#include <algorithm>
#include <vector>

#include "vulkan/types.h"

namespace carbon::vulkan {

template <class T, class Query, class... Arguments>
VkResult listAll(std::vector<T>& all, Query query, Arguments... arguments) {
  uint32_t count = 0;
  VkResult result = query(arguments..., &count, nullptr);
  all.resize(result < 0 ? 0 : count);
  if (result >= 0) result = query(arguments..., &count, all.data());
  all.resize(result < 0 ? 0 : count);
  return result;
}

template <class T>
VkResult answerWith(const std::vector<T>& all, uint32_t* count, T* elements) {
  *count = elements ? std::min(*count, uint32_t(all.size())) : uint32_t(all.size());
  if (elements) std::copy_n(all.begin(), *count, elements);
  return *count < all.size() ? VK_INCOMPLETE : VK_SUCCESS;
}

}  // namespace carbon::vulkan
