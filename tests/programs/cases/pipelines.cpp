#include "framework/framework.h"

// Each frame builds the next one's pipeline, specialised, through a cache that starts from the last cache's data.
CASE("pipeline-caches", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const auto makeCache = [&](std::span<const char> data) {
    return gpu.create(
        vkCreatePipelineCache, vkDestroyPipelineCache,
        {S_TYPE(PIPELINE_CACHE_CREATE_INFO), .initialDataSize = data.size(), .pInitialData = data.data()});
  };
  const auto merged = makeCache({});
  const auto module = makeModule(gpu, spirv::stir_comp);
  for (uint32_t frame : frames()) {
    size_t size = 0;
    CHECK(vkGetPipelineCacheData(gpu, merged, &size, nullptr));
    std::vector<char> data(size);
    CHECK(vkGetPipelineCacheData(gpu, merged, &size, data.data()));
    const auto cache = makeCache({data.data(), size});

    const uint32_t values[]{666, 100 * (frame + 1)};
    const VkSpecializationMapEntry salt{7, 4, 4};
    const VkSpecializationInfo constants{1, &salt, sizeof values, values};
    VkPipelineCreationFeedback whole, stage;
    const VkPipelineCreationFeedbackCreateInfo feedback{
        S_TYPE(PIPELINE_CREATION_FEEDBACK_CREATE_INFO), .pPipelineCreationFeedback = &whole,
        .pipelineStageCreationFeedbackCount = 1, .pPipelineStageCreationFeedbacks = &stage};
    VkComputePipelineCreateInfo info{S_TYPE(COMPUTE_PIPELINE_CREATE_INFO), .pNext = &feedback,
                                     .stage = shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, module),
                                     .layout = tally.kernel.layout};
    info.stage.pSpecializationInfo = &constants;
    auto next = makePipeline(gpu, info, cache);
    CHECK(vkMergePipelineCaches(gpu, merged, 1, cache.address()));

    tally.record(tally.screen.cmd(), 1);
    tally.ran(1 + 100 * frame);
    tally.show();
    tally.kernel.pipeline = std::move(next);
  }
}

// One call makes three pipelines, two of them derived from the first by index. One is destroyed in each early frame.
CASE("pipeline-batches", "") {
  Tally tally;
  const Gpu& gpu = tally.gpu;
  const Salt salts[]{Salt(100), Salt(200), Salt(300)};
  VkComputePipelineCreateInfo infos[3];
  auto module = makeModule(gpu, spirv::stir_comp);
  for (uint32_t i = 0; i < 3; i++) {
    infos[i] = {S_TYPE(COMPUTE_PIPELINE_CREATE_INFO),
                .flags = i ? VK_PIPELINE_CREATE_DERIVATIVE_BIT : VK_PIPELINE_CREATE_ALLOW_DERIVATIVES_BIT,
                .stage = shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, module), .layout = tally.kernel.layout,
                .basePipelineIndex = i ? 0 : -1};
    infos[i].stage.pSpecializationInfo = &salts[i].info;
  }
  VkPipeline handles[3];
  CHECK(vkCreateComputePipelines(gpu, nullptr, 3, infos, nullptr, handles));
  module.reset();
  Owned<VkPipeline> pipelines[3];
  for (uint32_t i = 0; i < 3; i++) pipelines[i] = {gpu, handles[i], vkDestroyPipeline};
  for (uint32_t frame : frames()) {
    if (frame < 3) tally.kernel.pipeline = std::move(pipelines[frame]);
    tally.record(tally.screen.cmd(), frame);
    tally.ran(frame + salts[std::min(frame, 2u)].value);
    tally.show();
  }
}

// Each stage has its own range, neither starts at 0, they overlap, and the second ends at the guaranteed limit.
CASE("push-constant-ranges", "") {
  constexpr VkShaderStageFlags kVertex = VK_SHADER_STAGE_VERTEX_BIT, kFragment = VK_SHADER_STAGE_FRAGMENT_BIT;
  Gpu gpu;
  Screen screen(gpu);
  Canvas canvas(gpu);
  const VkPushConstantRange ranges[]{{kFragment, 20, 108}, {kVertex, 16, 8}};
  const auto layout = makePipelineLayout(gpu, nullptr, ranges);
  const auto pipeline =
      makePipeline(gpu, GraphicsState(gpu, layout, canvas.pass, spirv::ranges_vert, spirv::ranges_frag).info);
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = screen.cmd();
    Pixels values = pattern(frame, 3);
    vkCmdPushConstants(cmd, layout, kVertex, 16, 4, &values[0]);
    vkCmdPushConstants(cmd, layout, kVertex | kFragment, 20, 4, &values[1]);
    canvas.begin(cmd);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    for (uint32_t step : {2 * frame, 2 * frame + 1}) {
      const VkRect2D area = patch(step);
      vkCmdPushConstants(cmd, layout, kFragment, 124, 4, &++values[2]);
      vkCmdSetScissor(cmd, 0, 1, &area);
      vkCmdDraw(cmd, 3, 1, 0, 0);
      paint(canvas.pixels, area, stir(values[0], values[1]) + stir(values[1], values[2]));
    }
    vkCmdEndRenderPass(cmd);
    screen.show(canvas.image, canvas.pixels);
  }
}
