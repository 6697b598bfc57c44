// A device's version, limits and memory types, as the options change them.
#include <span>

#include "recorder/settings.h"
#include "recorder/vulkan/alignments.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** The model lacks this structure, as ray tracing is hidden, but a program can still ask for it. */
struct RayTracingProperties {
  Link link;
  uint32_t handleSize, depth, stride, baseAlignment, replaySize, invocations, handleAlignment;
};

void applyOptions(VkPhysicalDeviceProperties& properties) {
  const Settings& chosen = settings();
  // A later version has commands that the recorder would miss.
  constexpr uint32_t kPatchBits = 0xfff;
  properties.apiVersion = std::min(properties.apiVersion, kNewestVersion | (properties.apiVersion & kPatchBits));
  if (const auto& version = chosen.overrideVkVersion) {
    properties.apiVersion = version->major << 22 | version->minor << 12 | version->patch;
  }
  VkPhysicalDeviceLimits& limits = properties.limits;
  raiseTo(limits.minMemoryMapAlignment, chosen.alignMemoryMap);
  raiseTo(limits.minTexelBufferOffsetAlignment, chosen.alignTexelBuffer);
  raiseTo(limits.minUniformBufferOffsetAlignment, chosen.alignUniformBuffer);
  raiseTo(limits.minStorageBufferOffsetAlignment, chosen.alignStorageBuffer);
  raiseTo(limits.nonCoherentAtomSize, chosen.alignAtomSize);
}

template <class Properties>
void alignTexelBuffers(const void* chain) {
  auto* properties = findLink<Properties>(chain);
  if (!properties || !settings().alignTexelBuffer) return;
  raiseTo(properties->storageTexelBufferOffsetAlignmentBytes, settings().alignTexelBuffer);
  raiseTo(properties->uniformTexelBufferOffsetAlignmentBytes, settings().alignTexelBuffer);
  properties->storageTexelBufferOffsetSingleTexelAlignment = false;
  properties->uniformTexelBufferOffsetSingleTexelAlignment = false;
}

void applyOptions(VkPhysicalDeviceMemoryProperties& properties) {
  if (!settings().disableCoherentBit) return;
  for (VkMemoryType& type : std::span(properties.memoryTypes, properties.memoryTypeCount)) {
    type.propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  }
}

}  // namespace

void instead::vkGetPhysicalDeviceProperties(Instance& owner, VkPhysicalDevice physical,
                                            VkPhysicalDeviceProperties* properties) {
  owner.vk.vkGetPhysicalDeviceProperties(physical, properties);
  applyOptions(*properties);
}

void instead::vkGetPhysicalDeviceProperties2(Instance& owner, VkPhysicalDevice physical,
                                             VkPhysicalDeviceProperties2* properties) {
  owner.vk.vkGetPhysicalDeviceProperties2(physical, properties);
  applyOptions(properties->properties);
  alignTexelBuffers<VkPhysicalDeviceVulkan13Properties>(properties);
  alignTexelBuffers<VkPhysicalDeviceTexelBufferAlignmentProperties>(properties);
  auto* shaders = findLink<VkPhysicalDeviceShaderObjectPropertiesEXT>(properties);
  if (shaders && settings().disableBinaryShaders) *shaders = {shaders->sType, shaders->pNext};
  for (Link* link = asLink(properties); link; link = link->pNext) {
    if (link->sType != VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR) continue;
    auto& tracing = *reinterpret_cast<RayTracingProperties*>(link);
    raiseTo(tracing.baseAlignment, settings().alignShaderBase);
    raiseTo(tracing.handleAlignment, settings().alignShaderHandle);
  }
}

void instead::vkGetPhysicalDeviceMemoryProperties(Instance& owner, VkPhysicalDevice physical,
                                                  VkPhysicalDeviceMemoryProperties* properties) {
  owner.vk.vkGetPhysicalDeviceMemoryProperties(physical, properties);
  applyOptions(*properties);
}

void instead::vkGetPhysicalDeviceMemoryProperties2(Instance& owner, VkPhysicalDevice physical,
                                                   VkPhysicalDeviceMemoryProperties2* properties) {
  owner.vk.vkGetPhysicalDeviceMemoryProperties2(physical, properties);
  applyOptions(properties->memoryProperties);
}

}  // namespace carbon::vulkan
