#pragma once

#include "gpu.h"
#include "pixels.h"
#include "spirv.h"

// Shaders find their seed at offset 0 of this range.
inline constexpr VkPushConstantRange kPushRange{VK_SHADER_STAGE_ALL, 0, 32};

Owned<VkShaderModule> makeModule(const Gpu& gpu, Words code);
Owned<VkPipelineLayout> makePipelineLayout(const Gpu& gpu, VkDescriptorSetLayout set = nullptr,
                                           std::span<const VkPushConstantRange> ranges = {&kPushRange, 1});
VkPipelineShaderStageCreateInfo shaderStage(VkShaderStageFlagBits stage, VkShaderModule module);
Owned<VkPipeline> makePipeline(const Gpu& gpu, const VkComputePipelineCreateInfo& info,
                               VkPipelineCache cache = nullptr);
Owned<VkPipeline> makePipeline(const Gpu& gpu, const VkGraphicsPipelineCreateInfo& info,
                               VkPipelineCache cache = nullptr);

template <class T>
void push(VkCommandBuffer cmd, VkPipelineLayout layout, const T& value, uint32_t offset = 0) {
  vkCmdPushConstants(cmd, layout, kPushRange.stageFlags, offset, sizeof value, &value);
}

// Everything that a graphics pipeline is made from: change what matters, then pass `info` to makePipeline.
// It starts as one opaque colour target, no vertex input and a dynamic scissor.
struct GraphicsState {
  GraphicsState(const Gpu& gpu, VkPipelineLayout layout, VkRenderPass pass, Words vertexCode = spirv::cover_vert,
                Words fragmentCode = spirv::paint_frag);
  GraphicsState(const GraphicsState&) = delete;

  void addDynamic(VkDynamicState state);

  Owned<VkShaderModule> vertexModule, fragmentModule;
  VkPipelineShaderStageCreateInfo stages[2];
  VkPipelineVertexInputStateCreateInfo input{S_TYPE(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO)};
  VkPipelineInputAssemblyStateCreateInfo assembly{S_TYPE(PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO),
                                                  .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
  VkViewport viewport{0, 0, kSide, kSide, 0, 1};
  VkPipelineViewportStateCreateInfo viewports{S_TYPE(PIPELINE_VIEWPORT_STATE_CREATE_INFO), .viewportCount = 1,
                                              .pViewports = &viewport, .scissorCount = 1};
  VkPipelineRasterizationStateCreateInfo raster{S_TYPE(PIPELINE_RASTERIZATION_STATE_CREATE_INFO), .lineWidth = 1};
  VkPipelineMultisampleStateCreateInfo multisample{S_TYPE(PIPELINE_MULTISAMPLE_STATE_CREATE_INFO),
                                                   .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  VkPipelineDepthStencilStateCreateInfo depth{S_TYPE(PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO)};
  VkPipelineColorBlendAttachmentState target{.colorWriteMask = 15};
  VkPipelineColorBlendStateCreateInfo blend{S_TYPE(PIPELINE_COLOR_BLEND_STATE_CREATE_INFO), .attachmentCount = 1,
                                            .pAttachments = &target};
  VkDynamicState dynamicStates[8]{VK_DYNAMIC_STATE_SCISSOR};
  VkPipelineDynamicStateCreateInfo dynamic{S_TYPE(PIPELINE_DYNAMIC_STATE_CREATE_INFO), .dynamicStateCount = 1,
                                           .pDynamicStates = dynamicStates};
  // In the chain when there is no render pass.
  VkPipelineRenderingCreateInfo rendering{S_TYPE(PIPELINE_RENDERING_CREATE_INFO), .colorAttachmentCount = 1,
                                          .pColorAttachmentFormats = &kFormat};
  VkGraphicsPipelineCreateInfo info;
};
