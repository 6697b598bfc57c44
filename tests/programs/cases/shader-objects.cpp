#include "framework/framework.h"

namespace {

constexpr VkShaderStageFlagBits kVertex = VK_SHADER_STAGE_VERTEX_BIT, kFragment = VK_SHADER_STAGE_FRAGMENT_BIT;
constexpr VkShaderStageFlagBits kCompute = VK_SHADER_STAGE_COMPUTE_BIT;

// With no pipeline, all of this has to be set before a draw.
void setFixedState(const Gpu& gpu, VkCommandBuffer cmd) {
  const VkViewport viewport{0, 0, kSide, kSide, 0, 1};
  const uint32_t off = false, all = 15;
  vkCmdSetViewportWithCount(cmd, 1, &viewport);
  vkCmdSetRasterizerDiscardEnable(cmd, false);
  vkCmdSetPrimitiveTopology(cmd, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
  vkCmdSetPrimitiveRestartEnable(cmd, false);
  vkCmdSetCullMode(cmd, VK_CULL_MODE_NONE);
  vkCmdSetFrontFace(cmd, VK_FRONT_FACE_CLOCKWISE);
  vkCmdSetDepthTestEnable(cmd, false);
  vkCmdSetDepthWriteEnable(cmd, false);
  vkCmdSetDepthBiasEnable(cmd, false);
  vkCmdSetStencilTestEnable(cmd, false);
  PROC(gpu, vkCmdSetVertexInputEXT)(cmd, 0, nullptr, 0, nullptr);
  PROC(gpu, vkCmdSetPolygonModeEXT)(cmd, VK_POLYGON_MODE_FILL);
  PROC(gpu, vkCmdSetRasterizationSamplesEXT)(cmd, VK_SAMPLE_COUNT_1_BIT);
  PROC(gpu, vkCmdSetSampleMaskEXT)(cmd, VK_SAMPLE_COUNT_1_BIT, &all);
  PROC(gpu, vkCmdSetAlphaToCoverageEnableEXT)(cmd, false);
  PROC(gpu, vkCmdSetColorBlendEnableEXT)(cmd, 0, 1, &off);
  PROC(gpu, vkCmdSetColorWriteMaskEXT)(cmd, 0, 1, &all);
}

}  // namespace

// A geometry shader that would swallow the draw is bound, then unbound: by a null array, or by a null entry.
// Frames take turns between a linked pair, bound in two calls, and separate shaders.
CASE("shader-objects", "needs-1.4") {
  VkPhysicalDeviceDynamicRenderingFeatures rendering = kDynamicRenderingFeature;
  VkPhysicalDeviceShaderObjectFeaturesEXT features = kShaderObjectFeature;
  features.pNext = &rendering;
  Gpu gpu({.extensions = {"VK_EXT_shader_object"}, .core = {.geometryShader = true}, .features = &features});
  Screen screen(gpu);
  Canvas canvas(gpu);
  const auto bind = PROC(gpu, vkCmdBindShadersEXT);
  VkShaderCreateInfoEXT infos[]{shaderInfo(kVertex, spirv::cover_vert), shaderInfo(kFragment, spirv::paint_frag)};
  const auto vertex = makeShader(gpu, infos[0]), fragment = makeShader(gpu, infos[1]);
  const auto swallow = makeShader(gpu, shaderInfo(VK_SHADER_STAGE_GEOMETRY_BIT, spirv::swallow_geom));
  infos[0].flags = infos[1].flags = VK_SHADER_CREATE_LINK_STAGE_BIT_EXT;
  VkShaderEXT pair[2];
  CHECK(PROC(gpu, vkCreateShadersEXT)(gpu, 2, infos, nullptr, pair));
  const Owned<VkShaderEXT> linked[]{{gpu, pair[0], PROC(gpu, vkDestroyShaderEXT)},
                                    {gpu, pair[1], PROC(gpu, vkDestroyShaderEXT)}};
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = screen.cmd();
    const VkShaderStageFlagBits stages[]{kFragment, VK_SHADER_STAGE_GEOMETRY_BIT, kVertex};
    canvas.beginRendering(cmd);
    setFixedState(gpu, cmd);
    bindShader(gpu, cmd, VK_SHADER_STAGE_GEOMETRY_BIT, swallow);
    if (frame % 2) {
      const VkShaderEXT shaders[]{fragment, nullptr, vertex};
      bind(cmd, 3, stages, shaders);
    } else {
      bind(cmd, 3, stages, nullptr);
      bindShader(gpu, cmd, kFragment, linked[1]);
      bindShader(gpu, cmd, kVertex, linked[0]);
    }
    const VkRect2D area = patch(frame);
    vkCmdSetScissorWithCount(cmd, 1, &area);
    canvas.draw(cmd, nullptr, area, frame);
    vkCmdEndRendering(cmd);
    screen.show(canvas.image, canvas.pixels);
  }
}

// Each frame's shader is made from the binary that the frame before fetched from a shader that is gone.
CASE("shader-binaries", "needs-1.4") {
  Tally tally({.extensions = {"VK_EXT_shader_object"}, .features = &kShaderObjectFeature});
  const Gpu& gpu = tally.gpu;
  const VkShaderCreateInfoEXT source = shaderInfo(kCompute, spirv::stir_comp, tally.kernel.setLayout.address());
  const auto fetchBinary = [&](uint32_t value) {
    const Salt salt(value);
    VkShaderCreateInfoEXT info = source;
    info.pSpecializationInfo = &salt.info;
    const auto shader = makeShader(gpu, info);
    const auto get = PROC(gpu, vkGetShaderBinaryDataEXT);
    size_t size = 666;
    CHECK(get(gpu, shader, &size, nullptr));
    std::vector<char> binary(size), tooSmall(size / 2, 'x');
    size_t room = tooSmall.size();
    expect(get(gpu, shader, &room, tooSmall.data()) == VK_INCOMPLETE, "a short buffer was not refused");
    expect(tooSmall == std::vector<char>(size / 2, 'x'), "a short buffer was written to");
    CHECK(get(gpu, shader, &size, binary.data()));
    return binary;
  };
  std::vector<char> binary = fetchBinary(0);
  for (uint32_t frame : frames()) {
    const Salt salt(100 * frame);
    VkShaderCreateInfoEXT info = source;
    info.codeType = VK_SHADER_CODE_TYPE_BINARY_EXT;
    info.codeSize = binary.size();
    info.pCode = binary.data();
    info.pSpecializationInfo = &salt.info;
    const auto shader = makeShader(gpu, info);
    binary = fetchBinary(100 * (frame + 1));
    const VkCommandBuffer cmd = tally.screen.cmd();
    bindShader(gpu, cmd, kCompute, shader);
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, tally.kernel.layout, 0, 1, &tally.set, 0, nullptr);
    push(cmd, tally.kernel.layout, 1u);
    vkCmdDispatch(cmd, kWords / kGroupSize, 1, 1);
    barrier(cmd);
    tally.ran(1 + salt.value);
    tally.show();
  }
}
