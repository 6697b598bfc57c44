// Plays any bytes as piped calls, on a Vulkan driver that does next to nothing. What is left to go wrong is the player.
#include "player/playback.h"
#include "player/vulkan/program-access.h"

namespace carbon::vulkan {
namespace {

constexpr uint64_t kLargestAllocation = 1 << 18;
/** Freed after each input, since the calls need not free what they allocate. */
std::vector<std::vector<uint8_t>> allocations;
uint64_t lastHandle = 0;

VkResult doNothing() { return VK_SUCCESS; }

VkResult create(VkDevice, const void*, const void*, uint64_t* made) {
  *made = ++lastHandle;
  return VK_SUCCESS;
}

VkResult allocate(VkDevice, const VkMemoryAllocateInfo* info, const void*, uint64_t* made) {
  if (info->allocationSize > kLargestAllocation || allocations.size() > 64) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
  // A mapping is never null, which an empty vector's bytes are.
  allocations.emplace_back(info->allocationSize ? info->allocationSize : 1);
  *made = allocations.size();
  return VK_SUCCESS;
}

VkResult map(VkDevice, uint64_t memory, uint64_t, uint64_t, uint32_t, void** start) {
  *start = allocations[memory - 1].data();
  // Otherwise only a sanitised build would notice.
  if (!*start) abort();
  return VK_SUCCESS;
}

/** Half of all resources have an alignment that moves them to memory of their own. */
void measure(VkDevice, uint64_t resource, VkMemoryRequirements* needs) {
  *needs = {16384, resource % 2 ? 1u : 4099u, 1};
}
uint64_t addressOf(VkDevice, const VkBufferDeviceAddressInfo* info) {
  return reinterpret_cast<uint64_t>(info->buffer) << 32;
}
void layOut(VkDevice, VkImage, const void*, VkSubresourceLayout* layout) { *layout = {64, 16000, 200, 0, 4000}; }

template <class Function>
PFN_vkVoidFunction erased(Function* function) {
  return reinterpret_cast<PFN_vkVoidFunction>(function);
}

PFN_vkVoidFunction entryPoint(VkDevice, const char* text) {
  const std::string_view name = text;
  if (name == "vkAllocateMemory") return erased(allocate);
  if (name == "vkMapMemory") return erased(map);
  if (name == "vkGetBufferMemoryRequirements" || name == "vkGetImageMemoryRequirements") return erased(measure);
  if (name == "vkGetBufferDeviceAddress") return erased(addressOf);
  if (name == "vkGetImageSubresourceLayout") return erased(layOut);
  const bool makesOne = name.starts_with("vkCreate") && !name.ends_with("Pipelines") && name != "vkCreateShadersEXT";
  return makesOne ? erased(create) : erased(doNothing);
}

/** A program that has every object that the calls name. */
class AnyProgram final : public PlayerHost, ProgramAccess {
  uint64_t handleOf(uint64_t id) override { return id; }
  void* accessTo(const char* api) override {
    return std::string_view(api) == "vulkan" ? static_cast<ProgramAccess*>(this) : nullptr;
  }
  void send(const void*, size_t) override {}

  DeviceAccess deviceOf(void*) override {
    // Not coherent, so that the player flushes.
    return {reinterpret_cast<VkDevice>(1), entryPoint, nullptr, {1, {{VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT, 0}}}};
  }
};

}  // namespace
}  // namespace carbon::vulkan

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  using namespace carbon;
  std::string unused;
  vulkan::AnyProgram program;
  // Reading the messages lets a sanitiser see any that reaches outside its memory.
  const auto read = [&](Bytes message) { unused.assign(message.start, message.start + message.size); };
  Session session({.screenshots = FrameSpec::parse("all", unused), .check = true, .waitLimit = {}}, read, &program);
  Playback(session).run(partsIn({bytes, size}));
  vulkan::allocations.clear();
  vulkan::lastHandle = 0;
  return 0;
}
