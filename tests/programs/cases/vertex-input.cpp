// Draws that read buffers: each instance is an 8 x 8 tile, painted with a seed that is an instanced attribute.
#include "framework/framework.h"

namespace {

constexpr uint32_t kTiles = 64;
constexpr VkVertexInputBindingDescription kBindings[]{{0, 4, VK_VERTEX_INPUT_RATE_VERTEX},
                                                      {1, 4, VK_VERTEX_INPUT_RATE_INSTANCE}};
constexpr VkVertexInputAttributeDescription kAttributes[]{{0, 0, VK_FORMAT_R32_UINT}, {1, 1, VK_FORMAT_R32_UINT}};

struct Tiles {
  explicit Tiles(Needs needs = {}) : gpu(std::move(needs)) {}

  Owned<VkPipeline> pipeline(const void* inputExtension = nullptr, bool dynamicInput = false) const {
    GraphicsState state(gpu, canvas.layout, canvas.pass, spirv::tiles_vert, spirv::tiles_frag);
    state.input = {state.input.sType, inputExtension, 0, 2, kBindings, 2, kAttributes};
    if (dynamicInput) state.addDynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
    return makePipeline(gpu, state.info);
  }

  // Changes some seeds, then shows `draw`, which covers the first `count` tiles.
  void show(uint32_t frame, VkPipeline pipeline, uint32_t count, uint32_t divisor,
            const std::function<void(VkCommandBuffer)>& draw) {
    seeds.words[0] = seeds.words[1 + frame % 10] = stir(1, frame);
    const VkCommandBuffer cmd = screen.cmd();
    const VkBuffer buffers[]{corners, seeds};
    const VkDeviceSize offsets[]{4, 0};
    canvas.begin(cmd);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBindVertexBuffers(cmd, 0, 2, buffers, offsets);
    vkCmdSetScissor(cmd, 0, 1, &kWhole);
    draw(cmd);
    vkCmdEndRenderPass(cmd);
    for (uint32_t tile = 0; tile < count; tile++) {
      paint(canvas.pixels, tileArea(tile), seeds.words[divisor ? tile / divisor : 0]);
    }
    screen.show(canvas.image, canvas.pixels);
  }

  Gpu gpu;
  Screen screen{gpu};
  Canvas canvas{gpu};
  // After one word of padding, two triangles. Bit 0 of a corner is x, and bit 1 is y.
  Buffer corners{gpu, Pixels{666, 0, 1, 2, 2, 1, 3}, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT};
  Buffer seeds{gpu, pattern(1, kTiles), VK_BUFFER_USAGE_VERTEX_BUFFER_BIT};
};

constexpr VkPhysicalDeviceVertexAttributeDivisorFeatures kDivisorFeatures{
    S_TYPE(PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_FEATURES), .vertexAttributeInstanceRateDivisor = true,
    .vertexAttributeInstanceRateZeroDivisor = true};

// The spellings share their structures, and differ in what enables them.
void drawWithDivisors(Needs needs) {
  constexpr uint32_t kDivisors[]{3, 0, 5};
  needs.features = &kDivisorFeatures;
  Tiles tiles(std::move(needs));
  std::vector<Owned<VkPipeline>> pipelines;
  for (uint32_t divisor : kDivisors) {
    const VkVertexInputBindingDivisorDescription description{1, divisor};
    const VkPipelineVertexInputDivisorStateCreateInfo state{S_TYPE(PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO),
                                                            .vertexBindingDivisorCount = 1,
                                                            .pVertexBindingDivisors = &description};
    pipelines.push_back(tiles.pipeline(&state));
  }
  for (uint32_t frame : frames()) {
    tiles.show(frame, pipelines[frame % 3], kTiles, kDivisors[frame % 3],
               [](VkCommandBuffer cmd) { vkCmdDraw(cmd, 6, kTiles, 0, 0); });
  }
}

}  // namespace

CASE("draw-indexed", "") {
  Tiles tiles;
  const auto pipeline = tiles.pipeline();
  // Two 16-bit indices a word, after one word of padding.
  const Buffer indices(tiles.gpu, Pixels{~0u, 0x10000, 0x20002, 0x50001}, VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
  for (uint32_t frame : frames()) {
    tiles.show(frame, pipeline, kTiles, 1, [&](VkCommandBuffer cmd) {
      vkCmdBindIndexBuffer(cmd, indices, 4, VK_INDEX_TYPE_UINT16);
      vkCmdDrawIndexed(cmd, 6, kTiles, 0, 0, 0);
    });
  }
}

// The device wrote each frame's instance count, a frame earlier.
CASE("draw-indirect", "") {
  Tiles tiles;
  const auto pipeline = tiles.pipeline();
  const auto countAt = [](uint32_t frame) { return 5 + frame * 11 % 59; };
  const Buffer arguments(tiles.gpu, Pixels{6, countAt(0), 0, 0, 6, 0, 0, 0}, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
  for (uint32_t frame : frames()) {
    fillWords(tiles.screen.cmd(), arguments, countAt(frame + 1), 1, 1 + (frame + 1) % 2 * 4);
    tiles.show(frame, pipeline, countAt(frame), 1,
               [&](VkCommandBuffer cmd) { vkCmdDrawIndirect(cmd, arguments, frame % 2 * 16, 1, 16); });
  }
}

CASE("vertex-divisors-ext", "") { drawWithDivisors({.extensions = {"VK_EXT_vertex_attribute_divisor"}}); }
CASE("vertex-divisors-khr", "needs-1.4") { drawWithDivisors({.extensions = {"VK_KHR_vertex_attribute_divisor"}}); }
CASE("vertex-divisors-core", "needs-1.4") { drawWithDivisors({.version = VK_API_VERSION_1_4}); }

CASE("vertex-divisors-dynamic", "") {
  VkPhysicalDeviceVertexAttributeDivisorFeatures divisors = kDivisorFeatures;
  const VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT features{
      S_TYPE(PHYSICAL_DEVICE_VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT), .pNext = &divisors,
      .vertexInputDynamicState = true};
  Tiles tiles(
      {.extensions = {"VK_EXT_vertex_attribute_divisor", "VK_EXT_vertex_input_dynamic_state"}, .features = &features});
  const auto pipeline = tiles.pipeline(nullptr, true);
  for (uint32_t frame : frames()) {
    const uint32_t divisor = 2 + frame % 5;
    VkVertexInputBindingDescription2EXT bindings[2];
    VkVertexInputAttributeDescription2EXT attributes[2];
    for (uint32_t i = 0; i < 2; i++) {
      bindings[i] = {S_TYPE(VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT), .binding = i, .stride = 4,
                     .inputRate = kBindings[i].inputRate, .divisor = i ? divisor : 1};
      attributes[i] = {S_TYPE(VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT), .location = i, .binding = i,
                       .format = kAttributes[i].format};
    }
    tiles.show(frame, pipeline, kTiles, divisor, [&](VkCommandBuffer cmd) {
      PROC(tiles.gpu, vkCmdSetVertexInputEXT)(cmd, 2, bindings, 2, attributes);
      vkCmdDraw(cmd, 6, kTiles, 0, 0);
    });
  }
}
