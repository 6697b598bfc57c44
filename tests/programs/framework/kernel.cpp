#include "kernel.h"

#include "commands.h"

Kernel::Kernel(const Gpu& gpu)
    : Kernel(gpu, spirv::stir_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage)})) {}

Kernel::Kernel(const Gpu& gpu, Words code, Owned<VkDescriptorSetLayout> bindings, const VkSpecializationInfo* constants)
    : gpu(gpu), setLayout(std::move(bindings)), layout(makePipelineLayout(gpu, setLayout)) {
  const auto module = makeModule(gpu, code);
  VkComputePipelineCreateInfo info{S_TYPE(COMPUTE_PIPELINE_CREATE_INFO),
                                   .stage = shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, module), .layout = layout};
  info.stage.pSpecializationInfo = constants;
  pipeline = makePipeline(gpu, info);
}

VkDescriptorSet Kernel::set(std::initializer_list<Descriptor> descriptors) const {
  return makeSet(gpu, setLayout, descriptors);
}

void Kernel::dispatch(VkCommandBuffer cmd, VkDescriptorSet set, uint32_t seed, uint32_t words) const {
  vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
  if (set) vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, nullptr);
  push(cmd, layout, seed);
  vkCmdDispatch(cmd, words / kGroupSize, 1, 1);
  barrier(cmd);
}

Kernel joinKernel(const Gpu& gpu) {
  return {gpu, spirv::join_comp,
          makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage), binding(2, kStorage)})};
}

Kernel sampleKernel(const Gpu& gpu, const VkSampler* immutable) {
  return {gpu, spirv::sample_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kTexture, 1, immutable)})};
}
