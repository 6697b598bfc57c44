// Pipeline state that is dynamic or unused, filled with values that fault when followed.
#include "framework/framework.h"

namespace {

// Draws a patch a frame with `pipeline`. `prepare` runs inside the pass, before the pipeline is bound.
void drawFrames(Screen& screen, Canvas& canvas, VkPipeline pipeline,
                const std::function<void(VkCommandBuffer)>& prepare) {
  for (uint32_t frame : frames()) {
    canvas.begin(screen.cmd());
    prepare(screen.cmd());
    canvas.draw(screen.cmd(), pipeline, patch(frame), frame);
    vkCmdEndRenderPass(screen.cmd());
    screen.show(canvas.image, canvas.pixels);
  }
}

}  // namespace

// No tessellation, no depth target, no base pipeline, and a dynamic viewport and scissor.
CASE("ignored-unused-state", "") {
  Gpu gpu;
  Screen screen(gpu);
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout, canvas.pass);
  state.addDynamic(VK_DYNAMIC_STATE_VIEWPORT);
  state.viewports.pViewports = kGarbage;
  state.viewports.pScissors = kGarbage;
  state.input.pVertexBindingDescriptions = kGarbage;
  state.input.pVertexAttributeDescriptions = kGarbage;
  state.info.pTessellationState = kGarbage;
  state.info.pDepthStencilState = kGarbage;
  state.info.basePipelineHandle = kGarbage;
  drawFrames(screen, canvas, makePipeline(gpu, state.info),
             [&](VkCommandBuffer cmd) { vkCmdSetViewport(cmd, 0, 1, &state.viewport); });
}

CASE("ignored-compute-base", "") {
  Tally tally;
  const auto module = makeModule(tally.gpu, spirv::stir_comp);
  const VkSpecializationInfo none{.pMapEntries = kGarbage, .pData = kGarbage};
  VkComputePipelineCreateInfo info{S_TYPE(COMPUTE_PIPELINE_CREATE_INFO),
                                   .stage = shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, module),
                                   .layout = tally.kernel.layout, .basePipelineHandle = kGarbage};
  info.stage.pSpecializationInfo = &none;
  tally.kernel.pipeline = makePipeline(tally.gpu, info);
  for (uint32_t frame : frames()) {
    tally.step(frame);
    tally.show();
  }
}

// A pipeline that discards everything has no use for the later stages. Its draw must leave no mark.
CASE("ignored-discarded-state", "no-validation") {
  Gpu gpu;
  Screen screen(gpu);
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout, canvas.pass);
  const auto pipeline = makePipeline(gpu, state.info);
  state.raster.rasterizerDiscardEnable = true;
  state.info.stageCount = 1;
  state.info.pViewportState = kGarbage;
  state.info.pMultisampleState = kGarbage;
  state.info.pDepthStencilState = kGarbage;
  state.info.pColorBlendState = kGarbage;
  const auto discarding = makePipeline(gpu, state.info);
  drawFrames(screen, canvas, pipeline, [&](VkCommandBuffer cmd) {
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, discarding);
    drawPatch(cmd, canvas.layout, kWhole, 666);
  });
}

// A subpass with no colour target has no use for blend state.
CASE("ignored-blend-state", "") {
  Gpu gpu;
  Screen screen(gpu);
  Canvas canvas(gpu);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, canvas.layout, canvas.pass).info);
  const auto pass = makeRenderPass(gpu, {});
  const auto framebuffer = makeFramebuffer(gpu, pass, {});
  GraphicsState state(gpu, canvas.layout, pass);
  state.info.stageCount = 1;
  state.info.pColorBlendState = kGarbage;
  state.info.pDepthStencilState = kGarbage;
  const auto colorless = makePipeline(gpu, state.info);
  drawFrames(screen, canvas, pipeline, [&](VkCommandBuffer cmd) {
    vkCmdEndRenderPass(cmd);
    beginPass(cmd, pass, framebuffer);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, colorless);
    drawPatch(cmd, canvas.layout, kWhole, 666);
    vkCmdEndRenderPass(cmd);
    canvas.begin(cmd);
  });
}

// The formats for dynamic rendering mean nothing beside a render pass.
CASE("ignored-rendering-formats", "no-validation") {
  Gpu gpu({.features = &kDynamicRenderingFeature});
  Screen screen(gpu);
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout, canvas.pass);
  state.rendering.pColorAttachmentFormats = kGarbage;
  state.info.pNext = &state.rendering;
  drawFrames(screen, canvas, makePipeline(gpu, state.info), [](VkCommandBuffer) {});
}

CASE("ignored-dynamic-vertex-input", "no-validation") {
  const VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT feature{
      S_TYPE(PHYSICAL_DEVICE_VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT), .vertexInputDynamicState = true};
  Gpu gpu({.extensions = {"VK_EXT_vertex_input_dynamic_state"}, .features = &feature});
  Screen screen(gpu);
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout, canvas.pass);
  state.addDynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
  state.info.pVertexInputState = kGarbage;
  drawFrames(screen, canvas, makePipeline(gpu, state.info),
             [&](VkCommandBuffer cmd) { PROC(gpu, vkCmdSetVertexInputEXT)(cmd, 0, kGarbage, 0, kGarbage); });
}

// With their three states dynamic the blend attachments are ignored.
CASE("ignored-dynamic-blend", "no-validation") {
  const VkPhysicalDeviceExtendedDynamicState3FeaturesEXT features{
      S_TYPE(PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT), .extendedDynamicState3ColorBlendEnable = true,
      .extendedDynamicState3ColorBlendEquation = true, .extendedDynamicState3ColorWriteMask = true};
  Gpu gpu({.extensions = {"VK_EXT_extended_dynamic_state3"}, .features = &features});
  Screen screen(gpu);
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout, canvas.pass);
  for (VkDynamicState each : {VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
                              VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT}) {
    state.addDynamic(each);
  }
  state.blend.pAttachments = kGarbage;
  drawFrames(screen, canvas, makePipeline(gpu, state.info), [&](VkCommandBuffer cmd) {
    const uint32_t off = false, all = 15;
    const VkColorBlendEquationEXT equation{};
    PROC(gpu, vkCmdSetColorBlendEnableEXT)(cmd, 0, 1, &off);
    PROC(gpu, vkCmdSetColorBlendEquationEXT)(cmd, 0, 1, &equation);
    PROC(gpu, vkCmdSetColorWriteMaskEXT)(cmd, 0, 1, &all);
  });
}
