#pragma once

#include <string_view>
#include <vector>

#include "vulkan/types.h"

namespace carbon::vulkan {

/** The extensions that an instance or a device offers, and those of them that are to be enabled. */
class Extensions {
 public:
  explicit Extensions(std::vector<VkExtensionProperties> offered) : offered_(std::move(offered)) {}
  Extensions(Extensions&&) = default;

  /** Returns whether it is offered. */
  bool enable(std::string_view name) {
    if (isEnabled(name)) return true;
    for (const VkExtensionProperties& each : offered_) {
      if (name == each.extensionName) return enabled_.push_back(each.extensionName), true;
    }
    return false;
  }

  bool isEnabled(std::string_view name) const {
    for (const char* each : enabled_) {
      if (name == each) return true;
    }
    return false;
  }

  void listIn(auto& createInfo) const {
    createInfo.enabledExtensionCount = enabled_.size();
    createInfo.ppEnabledExtensionNames = enabled_.data();
  }

 private:
  std::vector<VkExtensionProperties> offered_;
  /** They point into `offered_`. */
  std::vector<const char*> enabled_;
};

}  // namespace carbon::vulkan
