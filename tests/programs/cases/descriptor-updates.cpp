// Descriptors that arrive by another way than vkUpdateDescriptorSets' arrays.
#include "framework/framework.h"

namespace {

constexpr VkDescriptorSetLayoutCreateFlags kPushed = VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT;
constexpr VkDescriptorType kInline = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;

// The data of a template for the join kernel: out of order, with garbage between the descriptors.
struct JoinData {
  struct Padded {
    VkDescriptorBufferInfo info;
    void* gap = kGarbage;
  };
  Padded sources[2];
  Padded result;
};

Owned<VkDescriptorUpdateTemplate> makeJoinTemplate(const Kernel& join, bool pushed) {
  const VkDescriptorUpdateTemplateEntry entries[]{{0, 0, 1, kStorage, offsetof(JoinData, result), 0},
                                                  {1, 0, 1, kStorage, offsetof(JoinData, sources[0]), 0},
                                                  {2, 0, 1, kStorage, offsetof(JoinData, sources[1]), 0}};
  return join.gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                         {S_TYPE(DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO), .descriptorUpdateEntryCount = 3,
                          .pDescriptorUpdateEntries = entries,
                          .templateType = pushed ? VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS
                                                 : VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET,
                          .descriptorSetLayout = join.setLayout, .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
                          .pipelineLayout = join.layout});
}

// Frames take turns between plain writes and a template. Each command buffer is recorded a frame before it runs.
void pushDescriptors(bool core) {
  const VkPhysicalDeviceVulkan14Features features{S_TYPE(PHYSICAL_DEVICE_VULKAN_1_4_FEATURES), .maintenance6 = true,
                                                  .pushDescriptor = true};
  Gpu gpu(core ? Needs{.version = VK_API_VERSION_1_4, .features = &features}
               : Needs{.extensions = {"VK_KHR_push_descriptor"}});
  Screen screen(gpu);
  const Kernel join(gpu, spirv::join_comp,
                    makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage), binding(2, kStorage)}, kPushed));
  const Buffer result(gpu), sources[]{{gpu, pattern(0)}, {gpu, pattern(1)}, {gpu, pattern(2)}};
  const auto update = makeJoinTemplate(join, true);
  const Commands turns[]{Commands(gpu), Commands(gpu)};
  const auto record = [&](uint32_t frame) {
    const VkCommandBuffer cmd = turns[frame % 2].begin();
    const Descriptor all[]{storage(result), storage(sources[frame % 3]), storage(sources[(frame + 1) % 3])};
    // A pushed write's set is ignored.
    const VkWriteDescriptorSet writes[]{all[0].write(kGarbage, 0), all[1].write(kGarbage, 1),
                                        all[2].write(kGarbage, 2)};
    const JoinData data{{{all[1].buffer}, {all[2].buffer}}, {all[0].buffer}};
    const VkPushDescriptorSetInfo plain{S_TYPE(PUSH_DESCRIPTOR_SET_INFO), .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
                                        .layout = join.layout, .descriptorWriteCount = 3, .pDescriptorWrites = writes};
    const VkPushDescriptorSetWithTemplateInfo templated{S_TYPE(PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO),
                                                        .descriptorUpdateTemplate = update, .layout = join.layout,
                                                        .pData = &data};
    const bool wrapped = core && frame % 4 >= 2;
    if (frame % 2 == 0 && wrapped) {
      PROC(gpu, vkCmdPushDescriptorSet2)(cmd, &plain);
    } else if (frame % 2 == 0) {
      (core ? PROC(gpu, vkCmdPushDescriptorSet) : PROC(gpu, vkCmdPushDescriptorSetKHR))(
          cmd, VK_PIPELINE_BIND_POINT_COMPUTE, join.layout, 0, 3, writes);
    } else if (wrapped) {
      PROC(gpu, vkCmdPushDescriptorSetWithTemplate2)(cmd, &templated);
    } else {
      (core ? PROC(gpu, vkCmdPushDescriptorSetWithTemplate) : PROC(gpu, vkCmdPushDescriptorSetWithTemplateKHR))(
          cmd, update, join.layout, 0, &data);
    }
    join.dispatch(cmd, nullptr, frame);
    turns[frame % 2].end();
  };
  record(0);
  for (uint32_t frame : frames()) {
    submit(gpu, {turns[frame % 2]});
    record(frame + 1);
    screen.show(result, joined(pattern(frame % 3), pattern((frame + 1) % 3), frame));
  }
}

// What shaders/uniforms.comp makes of its 16 words.
Pixels fromUniforms(Words block, uint32_t seed) {
  Pixels result = pattern(seed);
  for (uint32_t i = 0; i < kWords; i++) result[i] = stir(result[i], block[i % 16]);
  return result;
}

}  // namespace

// The template is destroyed as soon as it has been used, and the set lives on.
CASE("descriptor-templates", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel join = joinKernel(gpu);
  const Buffer result(gpu), sources[]{{gpu, pattern(0)}, {gpu, pattern(1)}, {gpu, pattern(2)}};
  const VkDescriptorSet set = join.set({});
  for (uint32_t frame : frames()) {
    const uint32_t first = frame / 2 % 3, second = (first + 1) % 3;
    const JoinData data{{{storage(sources[first]).buffer}, {storage(sources[second]).buffer}},
                        {storage(result).buffer}};
    if (frame % 2 == 0) vkUpdateDescriptorSetWithTemplate(gpu, set, makeJoinTemplate(join, false), &data);
    join.dispatch(screen.cmd(), set, frame);
    screen.show(result, joined(pattern(first), pattern(second), frame));
  }
}

// An entry with a stride fills an array of images.
CASE("descriptor-template-arrays", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::sample_array_comp,
                      makeSetLayout(gpu, {binding(0, kStorage), binding(1, kTexture, 3)}));
  const Image images[]{{gpu, pattern(0)}, {gpu, pattern(1)}, {gpu, pattern(2)}};
  const auto sampler = makeSampler(gpu);
  const Buffer result(gpu);
  struct Padded {
    void* gap = kGarbage;
    VkDescriptorImageInfo info;
  };
  const VkDescriptorUpdateTemplateEntry entry{1, 1, 2, kTexture, offsetof(Padded, info), sizeof(Padded)};
  const auto update = gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                                 {S_TYPE(DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO), .descriptorUpdateEntryCount = 1,
                                  .pDescriptorUpdateEntries = &entry, .descriptorSetLayout = kernel.setLayout});
  const VkDescriptorSet set = kernel.set({storage(result), texture(images[0].view, sampler)});
  for (uint32_t frame : frames()) {
    const uint32_t first = frame / 2 % 3, second = (first + 1) % 3;
    const Padded data[]{{.info = texture(images[first].view, sampler).image},
                        {.info = texture(images[second].view, sampler).image}};
    if (frame % 2 == 0) vkUpdateDescriptorSetWithTemplate(gpu, set, update, data);
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, joined(pattern(first), pattern(second), frame));
  }
}

CASE("push-descriptors", "") { pushDescriptors(false); }
CASE("push-descriptors-core", "needs-1.4") { pushDescriptors(true); }

CASE("uniform-buffer", "") {
  constexpr VkDescriptorType kUniform = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::uniforms_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kUniform)}));
  const Buffer result(gpu), uniforms(gpu, 512, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT);
  const VkDescriptorSet set = kernel.set({storage(result), {kUniform, {uniforms, 256, 64}}});
  Pixels block(16);
  for (uint32_t frame : frames()) {
    const Pixels fresh = pattern(frame, frame == 0 ? 16 : 3);
    vkCmdUpdateBuffer(screen.cmd(), uniforms, 256 + 4 * (frame % 13), 4 * fresh.size(), fresh.data());
    store(block, fresh, frame % 13);
    barrier(screen.cmd());
    kernel.dispatch(screen.cmd(), set, 0);
    screen.show(result, fromUniforms(block, 0));
  }
}

// Counts and array elements are bytes here. Each frame replaces three words, by a write, a template or a copy.
CASE("inline-uniform-blocks", "") {
  const VkPhysicalDeviceInlineUniformBlockFeatures feature{S_TYPE(PHYSICAL_DEVICE_INLINE_UNIFORM_BLOCK_FEATURES),
                                                           .inlineUniformBlock = true};
  Gpu gpu({.features = &feature});
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::uniforms_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kInline, 64)}));
  const VkDescriptorPoolInlineUniformBlockCreateInfo blocks{S_TYPE(DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO),
                                                            .maxInlineUniformBlockBindings = 2};
  const VkDescriptorPoolSize sizes[]{{kStorage, 2}, {kInline, 128}};
  const auto pool = gpu.create(
      vkCreateDescriptorPool, vkDestroyDescriptorPool,
      {S_TYPE(DESCRIPTOR_POOL_CREATE_INFO), .pNext = &blocks, .maxSets = 2, .poolSizeCount = 2, .pPoolSizes = sizes});
  const Buffer result(gpu);
  const VkDescriptorSet set = makeSet(gpu, kernel.setLayout, {storage(result)}, pool),
                        spare = makeSet(gpu, kernel.setLayout, {}, pool);
  const auto write = [&](VkDescriptorSet target, Words words, uint32_t offset) {
    const VkWriteDescriptorSetInlineUniformBlock data{S_TYPE(WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK),
                                                      .dataSize = uint32_t(words.size_bytes()), .pData = words.data()};
    const VkWriteDescriptorSet info{S_TYPE(WRITE_DESCRIPTOR_SET),
                                    .pNext = &data,
                                    .dstSet = target,
                                    .dstBinding = 1,
                                    .dstArrayElement = offset,
                                    .descriptorCount = data.dataSize,
                                    .descriptorType = kInline,
                                    .pImageInfo = kGarbage,
                                    .pBufferInfo = kGarbage,
                                    .pTexelBufferView = kGarbage};
    vkUpdateDescriptorSets(gpu, 1, &info, 0, nullptr);
  };
  Pixels block = pattern(100, 16);
  write(set, block, 0);
  for (uint32_t frame : frames()) {
    const Pixels fresh = pattern(frame, 3);
    const uint32_t offset = 4 * (frame * 5 % 13);
    if (frame % 3 == 0) {
      write(set, fresh, offset);
    } else if (frame % 3 == 1) {
      const VkDescriptorUpdateTemplateEntry entry{1, offset, 12, kInline, 0, 0};
      const auto update = gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                                     {S_TYPE(DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO), .descriptorUpdateEntryCount = 1,
                                      .pDescriptorUpdateEntries = &entry, .descriptorSetLayout = kernel.setLayout});
      vkUpdateDescriptorSetWithTemplate(gpu, set, update, fresh.data());
    } else {
      const VkCopyDescriptorSet copy{S_TYPE(COPY_DESCRIPTOR_SET), .srcSet = spare,      .srcBinding = 1,
                                     .srcArrayElement = 8,        .dstSet = set,        .dstBinding = 1,
                                     .dstArrayElement = offset,   .descriptorCount = 12};
      vkUpdateDescriptorSets(gpu, 0, nullptr, 1, &copy);
    }
    write(spare, pattern(frame + 1, 3), 8);
    store(block, fresh, offset / 4);
    kernel.dispatch(screen.cmd(), set, 0);
    screen.show(result, fromUniforms(block, 0));
  }
}
