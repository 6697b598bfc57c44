// Descriptor sets whose contents were decided in earlier frames.
#include "framework/framework.h"

// Each frame copies from a set that the frame before wrote, and then overwrites that set.
CASE("descriptor-copies", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel join = joinKernel(gpu);
  const Buffer result(gpu), sources[]{{gpu, pattern(0)}, {gpu, pattern(1)}, {gpu, pattern(2)}};
  const VkDescriptorSet staging = join.set({storage(result), storage(sources[0])});
  const VkDescriptorSet used = join.set({storage(result), storage(sources[2]), storage(sources[2])});
  uint32_t bound[]{2, 2};
  for (uint32_t frame : frames()) {
    const VkCopyDescriptorSet copy{S_TYPE(COPY_DESCRIPTOR_SET), .srcSet = staging,   .srcBinding = 1, .dstSet = used,
                                   .dstBinding = 1 + frame % 2, .descriptorCount = 1};
    vkUpdateDescriptorSets(gpu, 0, nullptr, 1, &copy);
    bound[frame % 2] = frame % 3;
    writeSet(gpu, staging, {storage(sources[(frame + 1) % 3])}, 1);
    join.dispatch(screen.cmd(), used, frame);
    screen.show(result, joined(pattern(bound[0]), pattern(bound[1]), frame));
  }
}

// One write, and one copy, runs past the end of its binding into the next ones.
CASE("descriptor-overflowing-writes", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel join = joinKernel(gpu);
  const auto uneven = makeSetLayout(gpu, {binding(2, kStorage), binding(0, kStorage, 3), binding(1, kStorage)});
  const Buffer result(gpu), sources[]{{gpu, pattern(0)}, {gpu, pattern(1)}, {gpu, pattern(2)}};
  const VkDescriptorSet staging = makeSet(gpu, uneven), used = join.set({});
  const auto stage = [&](uint32_t step) {
    const VkDescriptorBufferInfo infos[]{storage(result).buffer, storage(sources[step % 3]).buffer,
                                         storage(sources[(step + 1) % 3]).buffer};
    const VkWriteDescriptorSet write{S_TYPE(WRITE_DESCRIPTOR_SET), .dstSet = staging,          .dstArrayElement = 2,
                                     .descriptorCount = 3,         .descriptorType = kStorage, .pBufferInfo = infos};
    vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
  };
  stage(0);
  for (uint32_t frame : frames()) {
    const VkCopyDescriptorSet copy{S_TYPE(COPY_DESCRIPTOR_SET), .srcSet = staging, .srcArrayElement = 2, .dstSet = used,
                                   .descriptorCount = 3};
    vkUpdateDescriptorSets(gpu, 0, nullptr, 1, &copy);
    stage(frame + 1);
    join.dispatch(screen.cmd(), used, frame);
    screen.show(result, joined(pattern(frame % 3), pattern((frame + 1) % 3), frame));
  }
}

// Bindings that the shader does not use name objects that are gone, or were never written.
// Lavapipe 22.3 follows every entry of a set that is bound, used or not.
CASE("descriptor-stale-entries", "needs-1.4") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::stir_comp,
                      makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage), binding(2, kStorage),
                                          binding(3, kTexture), binding(4, kStorage, 4)}));
  const Buffer source(gpu, pattern(1)), result(gpu);
  const VkDescriptorSet set = kernel.set({});
  for (uint32_t frame : frames()) {
    if (frame % 2 == 0) {
      const Buffer doomed(gpu);
      const Image doomedImage(gpu);
      writeSet(gpu, set,
               {storage(result), storage(source), storage(doomed), texture(doomedImage.view, makeSampler(gpu))});
    }
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, stirred(pattern(1), frame));
  }
}

// One call allocates and one frees all the sets, and each frame uses just one of them.
CASE("descriptor-set-lists", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::stir_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage)}));
  const Buffer sources[]{{gpu, pattern(0)}, {gpu, pattern(1)}, {gpu, pattern(2)}}, result(gpu);
  const VkDescriptorSetLayout layouts[]{kernel.setLayout, kernel.setLayout, kernel.setLayout};
  const VkDescriptorSetAllocateInfo info{S_TYPE(DESCRIPTOR_SET_ALLOCATE_INFO), .descriptorPool = gpu.descriptorPool,
                                         .descriptorSetCount = 3, .pSetLayouts = layouts};
  VkDescriptorSet sets[3];
  CHECK(vkAllocateDescriptorSets(gpu, &info, sets));
  for (uint32_t at = 0; at < 3; at++) writeSet(gpu, sets[at], {storage(result), storage(sources[at])});
  for (uint32_t frame : frames()) {
    fillWords(screen.cmd(), result, 0);
    kernel.dispatch(screen.cmd(), sets[frame % 3], frame);
    screen.show(result, stirred(pattern(frame % 3), frame));
  }
  CHECK(vkDeviceWaitIdle(gpu));
  CHECK(vkFreeDescriptorSets(gpu, gpu.descriptorPool, 3, sets));
}

// The layout's sampler wins over the different one that the write names.
CASE("descriptor-immutable-samplers", "") {
  Gpu gpu;
  Screen screen(gpu);
  const auto fixed = makeSampler(gpu, VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT);
  const Kernel kernel = sampleKernel(gpu, fixed.address());
  const Image images[]{{gpu, pattern(0)}, {gpu, pattern(1)}};
  const Buffer result(gpu);
  const VkDescriptorSet set = kernel.set({storage(result)});
  for (uint32_t frame : frames()) {
    if (frame % 3 == 0)
      writeSet(gpu, set, {texture(images[frame / 3 % 2].view, frame ? makeSampler(gpu) : Owned<VkSampler>())}, 1);
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, sampled(pattern(frame / 3 % 2), VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT, frame));
  }
}

// The dynamic offset alone says which part of a buffer is read, and an earlier frame wrote that part.
CASE("descriptor-dynamic-offsets", "") {
  constexpr VkDescriptorType kDynamic = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::stir_comp, makeSetLayout(gpu, {binding(1, kDynamic), binding(0, kDynamic)}));
  const Buffer ring(gpu, pattern(1, 4 * kWords));
  const Descriptor slot{kDynamic, {ring, 0, kBytes}};
  const VkDescriptorSet set = kernel.set({slot, slot});
  Pixels model = pattern(1);
  for (uint32_t frame : frames()) {
    const uint32_t offsets[]{(frame + 1) % 4 * kBytes, frame % 4 * kBytes};
    vkCmdBindDescriptorSets(screen.cmd(), VK_PIPELINE_BIND_POINT_COMPUTE, kernel.layout, 0, 1, &set, 2, offsets);
    kernel.dispatch(screen.cmd(), nullptr, frame);
    model = stirred(model, frame);
    screen.show(ring, model, offsets[0]);
  }
}

// A texel buffer feeds a storage image in one frame, which is shown in the next.
CASE("descriptor-texels-and-storage-images", "") {
  constexpr VkDescriptorType kImage = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                             kTexels = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER;
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::texels_comp, makeSetLayout(gpu, {binding(0, kImage), binding(1, kTexels)}));
  const Buffer source(gpu, pattern(1, 2 * kWords), VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT);
  const auto texels = gpu.create(vkCreateBufferView, vkDestroyBufferView,
                                 {S_TYPE(BUFFER_VIEW_CREATE_INFO), .buffer = source, .format = VK_FORMAT_R32_UINT,
                                  .offset = kBytes, .range = VK_WHOLE_SIZE});
  VkImageCreateInfo info = kImageInfo;
  info.format = VK_FORMAT_R32_UINT;
  info.usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
  Image image(gpu, info);
  const VkDescriptorSet set = kernel.set(
      {{.type = kImage, .image = {nullptr, image.view, VK_IMAGE_LAYOUT_GENERAL}}, {.type = kTexels, .texels = texels}});
  for (uint32_t frame : frames()) {
    image.moveTo(screen.cmd(), VK_IMAGE_LAYOUT_GENERAL);
    if (frame == 0) kernel.dispatch(screen.cmd(), set, 0);
    const Pixels expected = stirred(source.words.last(kWords), frame);
    screen.show(image, expected);
    runNow(gpu, [&](VkCommandBuffer cmd) {
      image.moveTo(cmd, VK_IMAGE_LAYOUT_GENERAL);
      kernel.dispatch(cmd, set, frame + 1);
    });
  }
}

// Sets die with a reset of their pool, and the next ones get the same handles.
CASE("descriptor-pool-reset", "") {
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu);
  const auto pool = makeDescriptorPool(gpu);
  const Buffer result(gpu), sources[]{{gpu, pattern(0)}, {gpu, pattern(1)}};
  VkDescriptorSet set = nullptr;
  for (uint32_t frame : frames()) {
    if (frame % 2 == 0) {
      CHECK(vkResetDescriptorPool(gpu, pool, 0));
      set = makeSet(gpu, kernel.setLayout, {storage(result), storage(sources[frame / 2 % 2])}, pool);
    }
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, stirred(pattern(frame / 2 % 2), frame));
  }
}

// The command buffer is recorded once, and what it reads is decided by a later write to its set.
CASE("descriptor-update-after-bind", "needs-1.4") {
  const VkPhysicalDeviceDescriptorIndexingFeatures feature{S_TYPE(PHYSICAL_DEVICE_DESCRIPTOR_INDEXING_FEATURES),
                                                           .descriptorBindingStorageBufferUpdateAfterBind = true};
  Gpu gpu({.features = &feature});
  Screen screen(gpu);
  const VkDescriptorBindingFlags flags[]{0, VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT};
  const VkDescriptorSetLayoutBindingFlagsCreateInfo flagged{S_TYPE(DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO),
                                                            .bindingCount = 2, .pBindingFlags = flags};
  const Kernel kernel(gpu, spirv::stir_comp,
                      makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage)},
                                    VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT, &flagged));
  const VkDescriptorPoolSize size{kStorage, 2};
  const auto pool =
      gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                 {S_TYPE(DESCRIPTOR_POOL_CREATE_INFO), .flags = VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT,
                  .maxSets = 1, .poolSizeCount = 1, .pPoolSizes = &size});
  const Buffer result(gpu);
  const VkDescriptorSet set = makeSet(gpu, kernel.setLayout, {storage(result)}, pool);
  const Commands work(gpu);
  kernel.dispatch(work.begin(), set, 5);
  work.end();
  for (uint32_t frame : frames()) {
    const Buffer source(gpu, pattern(frame));
    writeSet(gpu, set, {storage(source)}, 1);
    submit(gpu, {work});
    screen.show(result, stirred(pattern(frame), 5));
  }
}
