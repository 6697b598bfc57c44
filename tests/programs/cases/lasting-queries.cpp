#include "simulation.h"

// Queries of each type count work that a simulation feeds. Their results are shown two frames later, beside one that
// is never available, and the host reads them too.
CASE("lasting-queries", "for-cuts needs-1.4") {
  VkPhysicalDeviceDynamicRenderingFeatures rendering = kDynamicRenderingFeature;
  VkPhysicalDeviceTransformFeedbackFeaturesEXT feedback{S_TYPE(PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT),
                                                        .pNext = &rendering, .transformFeedback = true};
  const VkPhysicalDevicePrimitivesGeneratedQueryFeaturesEXT generated{
      S_TYPE(PHYSICAL_DEVICE_PRIMITIVES_GENERATED_QUERY_FEATURES_EXT), .pNext = &feedback,
      .primitivesGeneratedQuery = true};
  Simulation simulation({.extensions = {"VK_EXT_transform_feedback", "VK_EXT_primitives_generated_query"},
                         .core = {.occlusionQueryPrecise = true, .pipelineStatisticsQuery = true},
                         .features = &generated});
  const Gpu& gpu = simulation.gpu;
  constexpr uint32_t kTurns = 3;
  const auto makePool = [&](VkQueryType type, VkQueryPipelineStatisticFlags statistics = 0) {
    return gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                      {S_TYPE(QUERY_POOL_CREATE_INFO), .queryType = type, .queryCount = kTurns + 1,
                       .pipelineStatistics = statistics});
  };
  const auto samples = makePool(VK_QUERY_TYPE_OCCLUSION), primitives = makePool(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT),
             stream = makePool(VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT), times = makePool(VK_QUERY_TYPE_TIMESTAMP),
             invocations = makePool(VK_QUERY_TYPE_PIPELINE_STATISTICS,
                                    VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT);
  const VkQueryPool counted[]{samples, primitives, stream, invocations};
  Canvas canvas(gpu);
  const Buffer captured(gpu, kBytes, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT);
  const auto setLayout = makeSetLayout(gpu, {binding(0, kStorage)});
  const auto layout = makePipelineLayout(gpu, setLayout);
  const VkDescriptorSet set = makeSet(gpu, setLayout, {storage(simulation.state)});
  const auto pipeline =
      makePipeline(gpu, GraphicsState(gpu, layout, nullptr, spirv::captured_vert, spirv::state_frag).info);
  runNow(gpu, [&](VkCommandBuffer cmd) {
    for (const VkQueryPool pool : counted) vkCmdResetQueryPool(cmd, pool, 0, kTurns + 1);
  });
  for (uint32_t frame : frames()) {
    const uint32_t query = frame % kTurns, old = (frame + 1) % kTurns;
    const VkCommandBuffer cmd = simulation.step(frame);
    fillWords(cmd, simulation.tray, 7);
    VkDeviceSize offset = 0;
    for (const VkQueryPool pool : counted) {
      constexpr VkQueryResultFlags kFlags = VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
      vkCmdResetQueryPool(cmd, pool, query, 1);
      if (frame < 2) continue;
      vkCmdCopyQueryPoolResults(cmd, pool, old, 1, simulation.tray, offset += 32, 32,
                                kFlags | VK_QUERY_RESULT_WAIT_BIT);
      uint64_t answer[3];
      CHECK(vkGetQueryPoolResults(gpu, pool, old, 1, sizeof answer, answer, sizeof answer,
                                  kFlags | VK_QUERY_RESULT_WAIT_BIT));
      expect(answer[0] > 0, "a query counted nothing");
    }
    vkCmdCopyQueryPoolResults(cmd, samples, kTurns, 1, simulation.tray, 0, 8, VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    if (uint32_t time; frame >= 2) vkGetQueryPoolResults(gpu, times, old, 1, 4, &time, 4, VK_QUERY_RESULT_WAIT_BIT);
    vkCmdResetQueryPool(cmd, times, query, 1);
    barrier(cmd);
    simulation.gather();

    vkCmdBeginQuery(cmd, invocations, query, 0);
    simulation.kernel.dispatch(cmd, simulation.stirring, frame, kGroupSize * (1 + frame % 60));
    vkCmdEndQuery(cmd, invocations, query);
    canvas.beginRendering(cmd);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &set, 0, nullptr);
    // There is room for fewer triangles than are drawn.
    const VkDeviceSize start = 0, room = 12 * (1 + frame % 5);
    PROC(gpu, vkCmdBindTransformFeedbackBuffersEXT)(cmd, 0, 1, captured.handle.address(), &start, &room);
    vkCmdBeginQuery(cmd, samples, query, VK_QUERY_CONTROL_PRECISE_BIT);
    vkCmdBeginQuery(cmd, primitives, query, 0);
    vkCmdBeginQuery(cmd, stream, query, 0);
    PROC(gpu, vkCmdBeginTransformFeedbackEXT)(cmd, 0, 0, nullptr, nullptr);
    push(cmd, layout, frame);
    vkCmdSetScissor(cmd, 0, 1, &kWhole);
    vkCmdDraw(cmd, 3, 30 + frame % 7, 0, 0);
    PROC(gpu, vkCmdEndTransformFeedbackEXT)(cmd, 0, 0, nullptr, nullptr);
    for (const VkQueryPool pool : {counted[2], counted[1], counted[0]}) vkCmdEndQuery(cmd, pool, query);
    vkCmdWriteTimestamp(cmd, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, times, query);
    vkCmdEndRendering(cmd);
    simulation.show();
  }
}
