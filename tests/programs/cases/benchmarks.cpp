// Work to time a recorder with. Nothing is checked, and a frame's picture is one clear.
#include <barrier>

#include "framework/framework.h"

namespace {

constexpr uint32_t kDraws = 10'000;
constexpr uint32_t kPageWords = 1024;

void presentClear(Screen& screen, uint32_t frame) {
  const VkImage target = screen.images[screen.target()];
  const VkClearColorValue color = clearColor(stir(0, frame));
  transition(screen.cmd(), target, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
  vkCmdClearColorImage(screen.cmd(), target, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, &color, 1, &kColorRange);
  screen.present(VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, {});
}

// Each frame records, and never submits, 10,000 x (bind set, push constants, set scissor, draw), shared among the
// threads.
void recordCalls(uint32_t threadCount) {
  Gpu gpu;
  Screen screen(gpu);
  const Canvas canvas(gpu);
  const Buffer data(gpu);
  const auto setLayout = makeSetLayout(gpu, {binding(0, kStorage)});
  const auto layout = makePipelineLayout(gpu, setLayout);
  const auto pipeline = makePipeline(gpu, GraphicsState(gpu, layout, canvas.pass).info);
  VkDescriptorSet sets[16];
  for (VkDescriptorSet& set : sets) set = makeSet(gpu, setLayout, {storage(data)});

  uint32_t presented = 0;
  std::barrier frameEnd(threadCount, [&]() noexcept { presentClear(screen, presented++); });
  const auto work = [&](uint32_t thread) {
    const auto pool = makeCommandPool(gpu);
    const Commands cmd(gpu, VK_COMMAND_BUFFER_LEVEL_PRIMARY, pool);
    for (uint32_t frame : frames()) {
      beginPass(cmd.begin(), canvas.pass, canvas.framebuffer);
      vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
      for (uint32_t draw = thread; draw < kDraws; draw += threadCount) {
        const uint32_t noise = stir(draw, frame);
        const struct {
          uint32_t seed;
          float depth;
          uint32_t draw, frame;
        } constants{noise, float(draw) / kDraws, draw, frame};
        const VkRect2D scissor{{int32_t(draw % 32), int32_t(frame % 32)}, {1 + noise % 32, 1 + draw / 32 % 32}};
        vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &sets[noise >> 28], 0, nullptr);
        push(cmd, layout, constants);
        vkCmdSetScissor(cmd, 0, 1, &scissor);
        vkCmdDraw(cmd, 3 + 3 * (draw % 50), 1, draw, 0);
      }
      vkCmdEndRenderPass(cmd);
      cmd.end();
      frameEnd.arrive_and_wait();
    }
  };
  std::vector<std::jthread> others;
  for (uint32_t thread = 1; thread < threadCount; thread++) others.emplace_back(work, thread);
  work(0);
}

// Each frame writes `words` of noise to each of `pages` different pages, and the device reads one of them.
void writePages(VkDeviceSize mappedBytes, uint32_t pages, uint32_t words) {
  Gpu gpu;
  Screen screen(gpu);
  const Buffer data(gpu, mappedBytes), sink(gpu);
  const auto mapped = mapWords(gpu, data.memory, 0, mappedBytes);
  const uint32_t pageCount = mapped.size() / kPageWords;
  for (uint32_t frame : frames()) {
    size_t first = 0;
    for (uint32_t i = 0; i < pages; i++) {
      // An odd step visits no page twice, as their count is a power of two.
      const uint32_t page = (stir(0, frame) + i * 0x9e3779b1u) % pageCount, noise = stir(i, frame);
      first = size_t{page} * kPageWords + noise % (kPageWords / words) * words;
      for (uint32_t word = 0; word < words; word++) mapped[first + word] = stir(word, noise);
    }
    copyWords(screen.cmd(), data, sink, words, first);
    presentClear(screen, frame);
  }
}

}  // namespace

CASE("bench-calls", "bench") { recordCalls(1); }
CASE("bench-calls-threads", "bench") { recordCalls(4); }
CASE("bench-scattered", "bench") { writePages(64 << 20, 1000, 16); }
CASE("bench-sparse-writes", "bench") { writePages(1 << 30, 10, kPageWords); }
CASE("bench-sparse-writes-small", "bench") { writePages(64 << 20, 10, kPageWords); }
CASE("bench-uploads", "bench") { writePages(16 << 20, 4096, kPageWords); }
