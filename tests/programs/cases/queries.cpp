// Queries that run in one frame and are read in the next.
#include "framework/framework.h"

namespace {

// Each frame counts the samples of one draw, in the query that the frame before did not use.
struct Occlusion {
  static uint32_t samplesOf(uint32_t step) { return (10 + step % 50) * 9; }

  explicit Occlusion(const void* features = nullptr)
      : gpu({.core = {.occlusionQueryPrecise = true}, .features = features}) {}

  void count(VkCommandBuffer cmd, uint32_t step) {
    canvas.begin(cmd);
    // Lavapipe 22.3 can crash when a query begins with no pipeline bound.
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBeginQuery(cmd, pool, step % 2, VK_QUERY_CONTROL_PRECISE_BIT);
    canvas.draw(cmd, nullptr, {{0, 0}, {10 + step % 50, 9}}, step);
    vkCmdEndQuery(cmd, pool, step % 2);
    vkCmdEndRenderPass(cmd);
  }

  Gpu gpu;
  Screen screen{gpu};
  Canvas canvas{gpu};
  Owned<VkPipeline> pipeline = makePipeline(gpu, GraphicsState(gpu, canvas.layout, canvas.pass).info);
  Owned<VkQueryPool> pool =
      gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                 {S_TYPE(QUERY_POOL_CREATE_INFO), .queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 2});
};

}  // namespace

// The count reaches the picture without passing through the host. The target that was drawn to is never shown.
CASE("query-copied", "") {
  Occlusion program;
  const Kernel kernel(program.gpu);
  Pixels model = pattern(1);
  const Buffer counts(program.gpu, model), result(program.gpu);
  const VkDescriptorSet set = kernel.set({storage(result), storage(counts)});
  const auto count = [&](VkCommandBuffer cmd, uint32_t step) {
    vkCmdResetQueryPool(cmd, program.pool, step % 2, 1);
    program.count(cmd, step);
  };
  runNow(program.gpu, [&](VkCommandBuffer cmd) { count(cmd, 0); });
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = program.screen.cmd();
    vkCmdCopyQueryPoolResults(cmd, program.pool, frame % 2, 1, counts, 4 * (frame % kWords), 4,
                              VK_QUERY_RESULT_WAIT_BIT);
    model[frame % kWords] = Occlusion::samplesOf(frame);
    barrier(cmd);
    kernel.dispatch(cmd, set, frame);
    count(cmd, frame + 1);
    program.screen.show(result, stirred(model, frame));
  }
}

// The host resets the queries, and reads them by polling or by waiting.
CASE("query-polled", "") {
  const VkPhysicalDeviceHostQueryResetFeatures feature{S_TYPE(PHYSICAL_DEVICE_HOST_QUERY_RESET_FEATURES),
                                                       .hostQueryReset = true};
  Occlusion program(&feature);
  const Gpu& gpu = program.gpu;
  vkResetQueryPool(gpu, program.pool, 0, 2);
  runNow(gpu, [&](VkCommandBuffer cmd) { program.count(cmd, 0); });
  for (uint32_t frame : frames()) {
    uint64_t answer[2]{};
    const auto read = [&](VkQueryResultFlags flags) {
      return vkGetQueryPoolResults(gpu, program.pool, frame % 2, 1, sizeof answer, answer, sizeof answer,
                                   VK_QUERY_RESULT_64_BIT | flags);
    };
    if (frame % 2) {
      CHECK(read(VK_QUERY_RESULT_WAIT_BIT));
    } else {
      pollUntil("a query", [&] { return read(VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) == VK_SUCCESS && answer[1]; });
    }
    expect(answer[0] == Occlusion::samplesOf(frame), "a query counted the wrong number of samples");
    vkResetQueryPool(gpu, program.pool, frame % 2, 1);
    program.count(program.screen.cmd(), frame + 1);
    program.screen.show(program.canvas.image, program.canvas.pixels);
  }
}

// The pictures are the same in every run, but the times that are read back are not.
CASE("query-timestamps", "") {
  Tally tally;
  const auto pool =
      tally.gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                       {S_TYPE(QUERY_POOL_CREATE_INFO), .queryType = VK_QUERY_TYPE_TIMESTAMP, .queryCount = 2});
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = tally.screen.cmd();
    vkCmdResetQueryPool(cmd, pool, 0, 2);
    vkCmdWriteTimestamp(cmd, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 0);
    tally.step(frame);
    vkCmdWriteTimestamp(cmd, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 1);
    tally.show();
    uint64_t times[2]{};
    CHECK(vkGetQueryPoolResults(tally.gpu, pool, 0, 2, sizeof times, times, 8,
                                VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT));
    expect(times[0] <= times[1], "time ran backwards");
  }
}
