// `disable.binaryShaders`: a binary from an earlier run is refused, so that the program falls back to SPIR-V.
// One that it fetched in this run is allowed, since it has every reason to expect that to work.
#include <algorithm>
#include <mutex>
#include <set>
#include <span>

#include "core/hash.h"
#include "recorder/settings.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

std::mutex mutex;
std::set<uint64_t>& fetched = *new std::set<uint64_t>;

bool isForeign(const VkShaderCreateInfoEXT& info) {
  if (info.codeType != VK_SHADER_CODE_TYPE_BINARY_EXT) return false;
  const std::lock_guard lock(mutex);
  return !fetched.contains(readBackHash(info.pCode, info.codeSize));
}

}  // namespace

void after::vkGetShaderBinaryDataEXT(Device&, VkDevice, VkShaderEXT, size_t* size, void* data, VkResult result) {
  const std::lock_guard lock(mutex);
  if (result == VK_SUCCESS && data) fetched.insert(readBackHash(data, *size));
}

VkResult instead::vkCreateShadersEXT(Device& owner, VkDevice device, uint32_t count, const VkShaderCreateInfoEXT* infos,
                                     const void* allocator, VkShaderEXT* made) {
  if (!settings().disableBinaryShaders || std::ranges::none_of(std::span(infos, count), isForeign)) {
    return owner.vk.vkCreateShadersEXT(device, count, infos, allocator, made);
  }
  std::fill_n(made, count, nullptr);
  return VK_INCOMPATIBLE_SHADER_BINARY_EXT;
}

}  // namespace carbon::vulkan
