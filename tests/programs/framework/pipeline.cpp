#include "pipeline.h"

Owned<VkShaderModule> makeModule(const Gpu& gpu, Words code) {
  return gpu.create(vkCreateShaderModule, vkDestroyShaderModule,
                    {S_TYPE(SHADER_MODULE_CREATE_INFO), .codeSize = code.size_bytes(), .pCode = code.data()});
}

Owned<VkPipelineLayout> makePipelineLayout(const Gpu& gpu, VkDescriptorSetLayout set,
                                           std::span<const VkPushConstantRange> ranges) {
  return gpu.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                    {S_TYPE(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = set ? 1u : 0u, .pSetLayouts = &set,
                     .pushConstantRangeCount = uint32_t(ranges.size()), .pPushConstantRanges = ranges.data()});
}

VkPipelineShaderStageCreateInfo shaderStage(VkShaderStageFlagBits stage, VkShaderModule module) {
  return {S_TYPE(PIPELINE_SHADER_STAGE_CREATE_INFO), .stage = stage, .module = module, .pName = "main"};
}

Owned<VkPipeline> makePipeline(const Gpu& gpu, const VkComputePipelineCreateInfo& info, VkPipelineCache cache) {
  VkPipeline pipeline = kGarbage;
  CHECK(vkCreateComputePipelines(gpu, cache, 1, &info, nullptr, &pipeline));
  return {gpu, pipeline, vkDestroyPipeline};
}

Owned<VkPipeline> makePipeline(const Gpu& gpu, const VkGraphicsPipelineCreateInfo& info, VkPipelineCache cache) {
  VkPipeline pipeline = kGarbage;
  CHECK(vkCreateGraphicsPipelines(gpu, cache, 1, &info, nullptr, &pipeline));
  return {gpu, pipeline, vkDestroyPipeline};
}

GraphicsState::GraphicsState(const Gpu& gpu, VkPipelineLayout layout, VkRenderPass pass, Words vertexCode,
                             Words fragmentCode)
    : vertexModule(makeModule(gpu, vertexCode)),
      fragmentModule(makeModule(gpu, fragmentCode)),
      stages{shaderStage(VK_SHADER_STAGE_VERTEX_BIT, vertexModule),
             shaderStage(VK_SHADER_STAGE_FRAGMENT_BIT, fragmentModule)},
      info{S_TYPE(GRAPHICS_PIPELINE_CREATE_INFO),
           .pNext = pass ? nullptr : &rendering,
           .stageCount = 2,
           .pStages = stages,
           .pVertexInputState = &input,
           .pInputAssemblyState = &assembly,
           .pViewportState = &viewports,
           .pRasterizationState = &raster,
           .pMultisampleState = &multisample,
           .pDepthStencilState = &depth,
           .pColorBlendState = &blend,
           .pDynamicState = &dynamic,
           .layout = layout,
           .renderPass = pass} {}

void GraphicsState::addDynamic(VkDynamicState state) {
  expect(dynamic.dynamicStateCount < std::size(dynamicStates), "too many dynamic states");
  dynamicStates[dynamic.dynamicStateCount++] = state;
}
