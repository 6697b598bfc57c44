#pragma once

#include "descriptors.h"
#include "pipeline.h"

// Every compute shader has this many invocations in a group, and handles one word in each.
inline constexpr uint32_t kGroupSize = 64;

// A compute pipeline with its layouts. Its shader module is gone once it is built.
struct Kernel {
  // shaders/stir.comp: binding 0 becomes stirred(binding 1, seed). The two may be one buffer.
  explicit Kernel(const Gpu& gpu);
  Kernel(const Gpu& gpu, Words code, Owned<VkDescriptorSetLayout> bindings,
         const VkSpecializationInfo* constants = nullptr);

  VkDescriptorSet set(std::initializer_list<Descriptor> descriptors) const;
  // Ends with a barrier. A null set keeps what is bound.
  void dispatch(VkCommandBuffer cmd, VkDescriptorSet set, uint32_t seed, uint32_t words = kWords) const;

  const Gpu& gpu;
  Owned<VkDescriptorSetLayout> setLayout;
  Owned<VkPipelineLayout> layout;
  Owned<VkPipeline> pipeline;
};

// Specialises shaders/stir.comp to add `value` to its seed.
struct Salt {
  explicit Salt(uint32_t value) : value(value) {}
  Salt(const Salt&) = delete;

  uint32_t value;
  VkSpecializationMapEntry entry{7, 0, sizeof value};
  VkSpecializationInfo info{1, &entry, sizeof value, &value};
};

// shaders/join.comp: binding 0 becomes joined(binding 1, binding 2, seed).
Kernel joinKernel(const Gpu& gpu);
// shaders/sample.comp: binding 0 becomes sampled(binding 1, its sampler's mode, seed).
Kernel sampleKernel(const Gpu& gpu, const VkSampler* immutable = nullptr);
