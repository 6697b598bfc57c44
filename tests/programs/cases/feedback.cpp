#include "framework/framework.h"

// Every frame depends on all before it: two images draw each other in turn, and a buffer absorbs the result.
CASE("feedback", "feedback") {
  Gpu gpu;
  Screen screen(gpu);
  const auto sampler = makeSampler(gpu);
  Canvas canvases[]{Canvas(gpu, 1), Canvas(gpu, 2)};
  const Kernel sample = sampleKernel(gpu), join = joinKernel(gpu);
  const auto pipeline = makePipeline(
      gpu, GraphicsState(gpu, sample.layout, canvases[0].pass, spirv::cover_vert, spirv::texture_frag).info);
  const Buffer scratch(gpu), total(gpu);
  runNow(gpu, [&](VkCommandBuffer cmd) { fillWords(cmd, total, 7); });
  const VkDescriptorSet reads[]{sample.set({storage(scratch), texture(canvases[0].image.view, sampler)}),
                                sample.set({storage(scratch), texture(canvases[1].image.view, sampler)})};
  const VkDescriptorSet absorb = join.set({storage(total), storage(total), storage(scratch)});
  Pixels picture = canvases[0].pixels, model(kWords, 7);
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = screen.cmd();
    const uint32_t from = frame % 2, to = 1 - from;
    canvases[to].begin(cmd);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, sample.layout, 0, 1, &reads[from], 0, nullptr);
    drawPatch(cmd, sample.layout, kWhole, frame);
    vkCmdEndRenderPass(cmd);
    canvases[to].image.moveTo(cmd, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    sample.dispatch(cmd, reads[to], frame);
    join.dispatch(cmd, absorb, frame);
    picture = stirred(picture, frame);
    model = joined(model, sampled(picture, VK_SAMPLER_ADDRESS_MODE_REPEAT, frame), frame);
    screen.show(total, model);
  }
}
