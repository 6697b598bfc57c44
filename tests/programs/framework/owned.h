#pragma once

#include <vulkan/vulkan_core.h>

#include <utility>

// A handle that its device destroys at the end of its scope, or earlier on reset().
template <class Handle>
class Owned {
 public:
  using Destroy = void (*)(VkDevice, Handle, const VkAllocationCallbacks*);

  Owned() = default;
  Owned(VkDevice device, Handle handle, Destroy destroy) : device_(device), handle_(handle), destroy_(destroy) {}
  Owned(Owned&& other) noexcept { *this = std::move(other); }
  Owned& operator=(Owned&& other) noexcept {
    reset();
    device_ = other.device_;
    destroy_ = other.destroy_;
    handle_ = std::exchange(other.handle_, nullptr);
    return *this;
  }
  ~Owned() { reset(); }

  void reset() {
    if (handle_) destroy_(device_, std::exchange(handle_, nullptr), nullptr);
  }
  operator Handle() const { return handle_; }
  // For calls that take an array of one.
  const Handle* address() const { return &handle_; }

 private:
  VkDevice device_ = nullptr;
  Handle handle_ = nullptr;
  Destroy destroy_ = nullptr;
};
