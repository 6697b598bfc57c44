#pragma once

#include <vector>

#include "case.h"
#include "garbage.h"
#include "owned.h"

#define S_TYPE(name) .sType = VK_STRUCTURE_TYPE_##name
#define CHECK(call) check((call), #call)
// A device command that the system's loader may not export.
#define PROC(gpu, name) reinterpret_cast<PFN_##name>((gpu).proc(#name))

// In nanoseconds. It only turns a hang into a failure.
inline constexpr uint64_t kPatience = 60'000'000'000;

void check(VkResult result, const char* call);

// What a case needs beyond plain Vulkan 1.3. Nothing else is enabled, so a trace shows only the feature under test.
struct Needs {
  uint32_t version = VK_API_VERSION_1_3;
  std::vector<const char*> extensions;
  std::vector<const char*> instanceExtensions;
  VkPhysicalDeviceFeatures core{};
  const void* features = nullptr;
  bool window = true;
  // Another Gpu's instance to share, which must outlive this one.
  VkInstance instance = nullptr;
};

// An instance with one device, its first queue, and a pool each for command buffers and descriptor sets.
class Gpu {
 public:
  explicit Gpu(Needs needs = {});
  Gpu(const Gpu&) = delete;
  ~Gpu();

  operator VkDevice() const { return device; }
  PFN_vkVoidFunction proc(const char* name) const;

  template <class Info, class Handle>
  Owned<Handle> create(VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                       typename Owned<Handle>::Destroy destroy, const std::type_identity_t<Info>& info) const {
    // An output may hold anything before the call.
    Handle handle = kGarbage;
    check(make(device, &info, nullptr, &handle), "creating an object");
    return {device, handle, destroy};
  }

  VkInstance instance = nullptr;
  VkPhysicalDevice physical = nullptr;
  VkDevice device = nullptr;
  VkQueue queue = nullptr;
  Owned<VkCommandPool> commandPool;
  Owned<VkDescriptorPool> descriptorPool;

 private:
  bool ownsInstance_;
};
