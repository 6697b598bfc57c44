#include "framework/framework.h"

namespace {

// `outside` is what the members that belong to other parts hold.
template <class Outside>
Owned<VkPipeline> makePart(const Gpu& gpu, const GraphicsState& state, VkGraphicsPipelineLibraryFlagsEXT part,
                           Outside outside) {
  const bool input = part == VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
  const bool vertex = part == VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
  const bool fragment = part == VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
  const bool output = part == VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;
  const VkGraphicsPipelineLibraryCreateInfoEXT which{S_TYPE(GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT), .flags = part};
  VkGraphicsPipelineCreateInfo info = state.info;
  info.pNext = &which;
  info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR | VK_PIPELINE_CREATE_RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT;
  info.stageCount = vertex || fragment;
  info.pStages = &state.stages[fragment];
  const auto keepIf = [&](bool inside, auto& member) {
    if (!inside) member = outside;
  };
  keepIf(vertex || fragment, info.pStages);
  keepIf(input, info.pVertexInputState);
  keepIf(input, info.pInputAssemblyState);
  keepIf(false, info.pTessellationState);
  keepIf(vertex, info.pViewportState);
  keepIf(vertex, info.pRasterizationState);
  keepIf(fragment || output, info.pMultisampleState);
  keepIf(fragment, info.pDepthStencilState);
  keepIf(output, info.pColorBlendState);
  return makePipeline(gpu, info);
}

// Every second frame links a new pipeline from parts that were made at the start.
template <class Outside>
void linkAndDraw(Outside outside) {
  const VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT feature{
      S_TYPE(PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT), .graphicsPipelineLibrary = true};
  Gpu gpu({.extensions = {"VK_KHR_pipeline_library", "VK_EXT_graphics_pipeline_library"}, .features = &feature});
  Screen screen(gpu);
  Canvas canvas(gpu);
  Owned<VkPipeline> parts[4];
  for (uint32_t i = 0; i < 4; i++)
    parts[i] = makePart(gpu, GraphicsState(gpu, canvas.layout, canvas.pass), 1u << i, outside);
  Owned<VkPipeline> linked;
  for (uint32_t frame : frames()) {
    const VkPipeline handles[]{parts[0], parts[1], parts[2], parts[3]};
    const VkPipelineLibraryCreateInfoKHR libraries{S_TYPE(PIPELINE_LIBRARY_CREATE_INFO_KHR), .libraryCount = 4,
                                                   .pLibraries = handles};
    const VkGraphicsPipelineCreateInfo info{
        S_TYPE(GRAPHICS_PIPELINE_CREATE_INFO),
        .pNext = &libraries,
        .flags = frame % 4 ? VkFlags{VK_PIPELINE_CREATE_LINK_TIME_OPTIMIZATION_BIT_EXT} : 0,
        .pStages = outside,
        .pVertexInputState = outside,
        .pInputAssemblyState = outside,
        .pTessellationState = outside,
        .pViewportState = outside,
        .pRasterizationState = outside,
        .pMultisampleState = outside,
        .pDepthStencilState = outside,
        .pColorBlendState = outside,
        .layout = canvas.layout};
    if (frame % 2 == 0) linked = makePipeline(gpu, info);
    canvas.begin(screen.cmd());
    canvas.draw(screen.cmd(), linked, patch(frame), frame);
    vkCmdEndRenderPass(screen.cmd());
    screen.show(canvas.image, canvas.pixels);
  }
}

}  // namespace

CASE("pipeline-libraries", "") { linkAndDraw(nullptr); }
CASE("ignored-library-state", "no-validation") { linkAndDraw(kGarbage); }
