// Commands that the device reads from a buffer, by address.
#include "framework/framework.h"

namespace {

constexpr VkShaderStageFlagBits kCompute = VK_SHADER_STAGE_COMPUTE_BIT;
constexpr VkBufferUsageFlags kIndirect =
    VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;

struct Program {
  Program()
      : tally({.version = VK_API_VERSION_1_4,
               .extensions = {"VK_KHR_maintenance5", "VK_EXT_device_generated_commands", "VK_EXT_shader_object"},
               .features = &generated}) {}

  Owned<VkIndirectCommandsLayoutEXT> makeLayout(VkShaderStageFlags stages, VkPipelineLayout layout, uint32_t stride,
                                                std::initializer_list<VkIndirectCommandsLayoutTokenEXT> tokens) const {
    return gpu.create(
        PROC(gpu, vkCreateIndirectCommandsLayoutEXT), PROC(gpu, vkDestroyIndirectCommandsLayoutEXT),
        {S_TYPE(INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT), .shaderStages = stages, .indirectStride = stride,
         .pipelineLayout = layout, .tokenCount = uint32_t(tokens.size()), .pTokens = tokens.begin()});
  }

  // Gives `info` the scratch memory that the driver asks for.
  void addPreprocessBuffer(VkGeneratedCommandsInfoEXT& info) {
    const VkGeneratedCommandsMemoryRequirementsInfoEXT question{
        S_TYPE(GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT), .pNext = info.pNext,
        .indirectExecutionSet = info.indirectExecutionSet, .indirectCommandsLayout = info.indirectCommandsLayout,
        .maxSequenceCount = info.maxSequenceCount};
    VkMemoryRequirements2 answer{S_TYPE(MEMORY_REQUIREMENTS_2)};
    PROC(gpu, vkGetGeneratedCommandsMemoryRequirementsEXT)(gpu, &question, &answer);
    info.preprocessSize = answer.memoryRequirements.size;
    if (info.preprocessSize == 0) return;
    const VkBufferUsageFlags2CreateInfo usage{
        S_TYPE(BUFFER_USAGE_FLAGS_2_CREATE_INFO),
        .usage = VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT | VK_BUFFER_USAGE_2_SHADER_DEVICE_ADDRESS_BIT};
    info.preprocessAddress = scratch.emplace(gpu, info.preprocessSize, kIndirect, &usage).address;
  }

  VkPhysicalDeviceVulkan14Features v14{S_TYPE(PHYSICAL_DEVICE_VULKAN_1_4_FEATURES), .maintenance5 = true};
  VkPhysicalDeviceBufferDeviceAddressFeatures addresses{S_TYPE(PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES),
                                                        .pNext = &v14, .bufferDeviceAddress = true};
  VkPhysicalDeviceShaderObjectFeaturesEXT objects{kShaderObjectFeature.sType, &addresses, true};
  VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT generated{
      S_TYPE(PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT), .pNext = &objects,
      .deviceGeneratedCommands = true};
  Tally tally;
  const Gpu& gpu = tally.gpu;
  std::optional<Buffer> scratch;
};

VkIndirectCommandsLayoutTokenEXT token(VkIndirectCommandsTokenTypeEXT type, uint32_t offset,
                                       VkIndirectCommandsTokenDataEXT data) {
  return {S_TYPE(INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT), .type = type, .data = data, .offset = offset};
}

// A sequence picks a slot of an execution set, pushes a seed and dispatches. The slot that a frame picks was
// filled in the frame before, with a pipeline or shader object that no command ever names.
void dispatchFromSet(bool shaderObjects) {
  Program program;
  Tally& tally = program.tally;
  const Gpu& gpu = tally.gpu;
  const Kernel& kernel = tally.kernel;
  const auto module = makeModule(gpu, spirv::stir_comp);
  Owned<VkPipeline> pipelines[3];
  Owned<VkShaderEXT> shaders[3];
  const auto build = [&](uint32_t slot, uint32_t value) {
    const Salt salt(value);
    if (shaderObjects) {
      VkShaderCreateInfoEXT info = shaderInfo(kCompute, spirv::stir_comp, kernel.setLayout.address());
      info.flags = VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT;
      info.pSpecializationInfo = &salt.info;
      shaders[slot] = makeShader(gpu, info);
    } else {
      const VkPipelineCreateFlags2CreateInfo flags{S_TYPE(PIPELINE_CREATE_FLAGS_2_CREATE_INFO),
                                                   .flags = VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};
      VkComputePipelineCreateInfo info{S_TYPE(COMPUTE_PIPELINE_CREATE_INFO), .pNext = &flags,
                                       .stage = shaderStage(kCompute, module), .layout = kernel.layout};
      info.stage.pSpecializationInfo = &salt.info;
      pipelines[slot] = makePipeline(gpu, info);
    }
  };
  build(0, 0);

  const VkIndirectExecutionSetShaderLayoutInfoEXT setLayouts{S_TYPE(INDIRECT_EXECUTION_SET_SHADER_LAYOUT_INFO_EXT),
                                                             .setLayoutCount = 1,
                                                             .pSetLayouts = kernel.setLayout.address()};
  const VkIndirectExecutionSetShaderInfoEXT ofShaders{S_TYPE(INDIRECT_EXECUTION_SET_SHADER_INFO_EXT),
                                                      .shaderCount = 1,
                                                      .pInitialShaders = shaders[0].address(),
                                                      .pSetLayoutInfos = &setLayouts,
                                                      .maxShaderCount = 3,
                                                      .pushConstantRangeCount = 1,
                                                      .pPushConstantRanges = &kPushRange};
  const VkIndirectExecutionSetPipelineInfoEXT ofPipelines{S_TYPE(INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT),
                                                          .initialPipeline = pipelines[0], .maxPipelineCount = 3};
  VkIndirectExecutionSetCreateInfoEXT setInfo{S_TYPE(INDIRECT_EXECUTION_SET_CREATE_INFO_EXT), .info = {&ofPipelines}};
  if (shaderObjects) {
    setInfo.type = VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT;
    setInfo.info.pShaderInfo = &ofShaders;
  }
  const auto set =
      gpu.create(PROC(gpu, vkCreateIndirectExecutionSetEXT), PROC(gpu, vkDestroyIndirectExecutionSetEXT), setInfo);
  const auto fillSlot = [&](uint32_t frame) {
    const uint32_t slot = 1 + frame % 2;
    build(slot, 100 * (frame + 1));
    const VkWriteIndirectExecutionSetShaderEXT shader{S_TYPE(WRITE_INDIRECT_EXECUTION_SET_SHADER_EXT), .index = slot,
                                                      .shader = shaders[slot]};
    const VkWriteIndirectExecutionSetPipelineEXT pipeline{S_TYPE(WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT),
                                                          .index = slot, .pipeline = pipelines[slot]};
    if (shaderObjects) {
      PROC(gpu, vkUpdateIndirectExecutionSetShaderEXT)(gpu, set, 1, &shader);
    } else {
      PROC(gpu, vkUpdateIndirectExecutionSetPipelineEXT)(gpu, set, 1, &pipeline);
    }
  };

  const VkIndirectCommandsExecutionSetTokenEXT pick{setInfo.type, kCompute};
  const VkIndirectCommandsPushConstantTokenEXT seed{{kPushRange.stageFlags, 0, 4}};
  // A dispatch token has no data, so its union is never read.
  const auto layout =
      program.makeLayout(kCompute, kernel.layout, 20,
                         {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, 0, {.pExecutionSet = &pick}),
                          token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, 4, {.pPushConstant = &seed}),
                          token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, 8, {.pPushConstant = kGarbage})});
  // The count that the device reads keeps the second sequence from running.
  const Buffer stream(gpu, Pixels{0, 0, kWords / kGroupSize, 1, 1, 0, 666, 1, 1, 1}, kIndirect),
      count(gpu, Pixels{1}, kIndirect);
  VkGeneratedCommandsInfoEXT info{S_TYPE(GENERATED_COMMANDS_INFO_EXT),
                                  .shaderStages = kCompute,
                                  .indirectExecutionSet = set,
                                  .indirectCommandsLayout = layout,
                                  .indirectAddress = stream.address,
                                  .indirectAddressSize = 40,
                                  .maxSequenceCount = 2,
                                  .sequenceCountAddress = count.address};
  program.addPreprocessBuffer(info);
  fillSlot(0);
  for (uint32_t frame : frames()) {
    fillSlot(frame + 1);
    store(stream.words, Pixels{1 + frame % 2, frame});
    const VkCommandBuffer cmd = tally.screen.cmd();
    if (shaderObjects) {
      bindShader(gpu, cmd, kCompute, shaders[0]);
    } else {
      vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, pipelines[0]);
    }
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, kernel.layout, 0, 1, &tally.set, 0, nullptr);
    push(cmd, kernel.layout, 666u);
    PROC(gpu, vkCmdExecuteGeneratedCommandsEXT)(cmd, false, &info);
    barrier(cmd);
    tally.ran(frame + 100 * (frame + 1));
    tally.show();
  }
}

}  // namespace

CASE("generated-commands-pipelines", "needs-1.4") { dispatchFromSet(false); }
CASE("generated-commands-shaders", "needs-1.4") { dispatchFromSet(true); }

// No execution set. The stream itself holds an address: that of the vertex buffer with the tiles' seeds.
CASE("generated-commands-draws", "needs-1.4") {
  constexpr VkShaderStageFlags kStages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;
  Program program;
  const Gpu& gpu = program.gpu;
  Screen& screen = program.tally.screen;
  Canvas canvas(gpu);
  const VkVertexInputBindingDescription bindings[]{{0, 4, VK_VERTEX_INPUT_RATE_VERTEX},
                                                   {1, 4, VK_VERTEX_INPUT_RATE_INSTANCE}};
  const VkVertexInputAttributeDescription attributes[]{{0, 0, VK_FORMAT_R32_UINT}, {1, 1, VK_FORMAT_R32_UINT}};
  GraphicsState state(gpu, canvas.layout, canvas.pass, spirv::tiles_vert, spirv::tiles_frag);
  state.input = {state.input.sType, nullptr, 0, 2, bindings, 2, attributes};
  state.addDynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
  const auto pipeline = makePipeline(gpu, state.info);
  const Buffer corners(gpu, Pixels{0, 1, 2, 2, 1, 3}, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
  const Buffer seeds(gpu, pattern(1), VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | kIndirect), stream(gpu, Pixels(8), kIndirect);
  const VkIndirectCommandsVertexBufferTokenEXT unit{1};
  const auto layout =
      program.makeLayout(kStages, nullptr, 32,
                         {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT, 0, {.pVertexBuffer = &unit}),
                          token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT, 16, {})});
  const VkGeneratedCommandsPipelineInfoEXT bound{S_TYPE(GENERATED_COMMANDS_PIPELINE_INFO_EXT), .pipeline = pipeline};
  VkGeneratedCommandsInfoEXT info{S_TYPE(GENERATED_COMMANDS_INFO_EXT),
                                  .pNext = &bound,
                                  .shaderStages = kStages,
                                  .indirectCommandsLayout = layout,
                                  .indirectAddress = stream.address,
                                  .indirectAddressSize = 32,
                                  .maxSequenceCount = 1};
  program.addPreprocessBuffer(info);
  for (uint32_t frame : frames()) {
    const uint32_t first = frame * 64 % kWords, tiles = 64 - frame * 9 % 60;
    const struct {
      VkBindVertexBufferIndirectCommandEXT bind;
      VkDrawIndirectCommand draw;
    } sequence{{seeds.address + 4 * first, 4 * tiles, 4}, {6, tiles, 0, 0}};
    std::memcpy(stream.words.data(), &sequence, sizeof sequence);
    const VkCommandBuffer cmd = screen.cmd();
    const VkBuffer buffers[]{corners, corners};
    const VkDeviceSize offsets[]{0, 0}, strides[]{4, 4};
    canvas.begin(cmd);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBindVertexBuffers2(cmd, 0, 2, buffers, offsets, nullptr, strides);
    vkCmdSetScissor(cmd, 0, 1, &kWhole);
    PROC(gpu, vkCmdExecuteGeneratedCommandsEXT)(cmd, false, &info);
    vkCmdEndRenderPass(cmd);
    for (uint32_t tile = 0; tile < tiles; tile++) paint(canvas.pixels, tileArea(tile), seeds.words[first + tile]);
    screen.show(canvas.image, canvas.pixels);
  }
}
