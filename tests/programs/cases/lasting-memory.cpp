// Memory that a simulation writes a little of in each frame, and that no plain buffer or image holds between frames.
#include "simulation.h"

namespace {

constexpr VkDeviceSize kPage = 65536;
constexpr uint32_t kTile = 128;

void bindSparse(const Gpu& gpu, VkBindSparseInfo info) {
  info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
  CHECK(vkQueueBindSparse(gpu.queue, 1, &info, nullptr));
  CHECK(vkQueueWaitIdle(gpu.queue));
}

void bindOpaque(const Gpu& gpu, VkImage image, const VkSparseMemoryBind& bind) {
  const VkSparseImageOpaqueMemoryBindInfo binds{image, 1, &bind};
  bindSparse(gpu, {.imageOpaqueBindCount = 1, .pImageOpaqueBinds = &binds});
}

Owned<VkDeviceMemory> allocatePages(const Gpu& gpu, VkDeviceSize bytes) { return allocate(gpu, {bytes, kPage, ~0u}); }

void makeGeneral(VkCommandBuffer cmd, VkImage image) {
  transition(cmd, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL,
             {VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS});
}

}  // namespace

// Four places take turns at three pages, in a buffer and in an image. A page is in use for two frames, is bound to
// nothing for one, and then brings its contents to another place. The image's last level may be a mip tail. A second
// image has only an opaque bind.
CASE("lasting-sparse", "for-cuts needs-1.4") {
  Simulation simulation({.core = {.sparseBinding = true,
                                  .sparseResidencyBuffer = true,
                                  .sparseResidencyImage2D = true,
                                  .sparseResidencyAliased = true}});
  const Gpu& gpu = simulation.gpu;
  const auto bufferPages = allocatePages(gpu, 3 * kPage), imagePages = allocatePages(gpu, 3 * kPage);
  const auto buffer = gpu.create(vkCreateBuffer, vkDestroyBuffer,
                                 {S_TYPE(BUFFER_CREATE_INFO),
                                  .flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT |
                                           VK_BUFFER_CREATE_SPARSE_ALIASED_BIT,
                                  .size = 4 * kPage, .usage = kBufferUsage});
  requirementsOf(gpu, buffer);
  VkImageCreateInfo info = kImageInfo;
  info.usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
  info.flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT;
  const auto opaque = gpu.create(vkCreateImage, vkDestroyImage, info);
  const VkDeviceSize opaqueSize = requirementsOf(gpu, opaque).size;
  const auto opaquePages = allocatePages(gpu, opaqueSize);
  bindOpaque(gpu, opaque, {0, opaqueSize, opaquePages});

  info.flags |= VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT | VK_IMAGE_CREATE_SPARSE_ALIASED_BIT;
  info.extent = {2 * kTile, 2 * kTile, 1};
  info.mipLevels = 3;
  const auto image = gpu.create(vkCreateImage, vkDestroyImage, info);
  requirementsOf(gpu, image);
  uint32_t count = 1;
  VkSparseImageMemoryRequirements needs;
  vkGetImageSparseMemoryRequirements(gpu, image, &count, &needs);
  if (needs.formatProperties.imageGranularity.width != kTile) unsupported("standard sparse blocks");
  const auto tailPages = allocatePages(gpu, std::max(kPage, needs.imageMipTailSize));
  if (needs.imageMipTailFirstLod <= 2) {
    bindOpaque(gpu, image, {needs.imageMipTailOffset, needs.imageMipTailSize, tailPages});
  } else {
    const VkSparseImageMemoryBind level{{VK_IMAGE_ASPECT_COLOR_BIT, 2}, {}, kExtent, tailPages};
    const VkSparseImageMemoryBindInfo binds{image, 1, &level};
    bindSparse(gpu, {.imageBindCount = 1, .pImageBinds = &binds});
  }
  constexpr VkImageSubresourceLayers kTail{VK_IMAGE_ASPECT_COLOR_BIT, 2, 0, 1};

  const auto corner = [](uint32_t turn) {
    return VkOffset3D{int32_t(turn % 2 * kTile), int32_t(turn / 2 % 2 * kTile)};
  };
  for (uint32_t frame : frames()) {
    const VkSparseMemoryBind ranges[]{{(frame + 2) % 4 * kPage, kPage},
                                      {frame % 4 * kPage, kPage, bufferPages, frame % 3 * kPage}};
    const VkSparseImageMemoryBind tiles[]{
        {{VK_IMAGE_ASPECT_COLOR_BIT}, corner(frame + 2), {kTile, kTile, 1}},
        {{VK_IMAGE_ASPECT_COLOR_BIT}, corner(frame), {kTile, kTile, 1}, imagePages, frame % 3 * kPage}};
    const VkSparseBufferMemoryBindInfo bufferBinds{buffer, 2, ranges};
    const VkSparseImageMemoryBindInfo imageBinds{image, 2, tiles};
    bindSparse(gpu,
               {.bufferBindCount = 1, .pBufferBinds = &bufferBinds, .imageBindCount = 1, .pImageBinds = &imageBinds});

    const VkCommandBuffer cmd = simulation.step(frame);
    if (frame == 0) makeGeneral(cmd, image), makeGeneral(cmd, opaque);
    VkRect2D area = frame < 3 ? kWhole : patch(frame);
    simulation.paint(opaque, area);
    simulation.paint(image, area, kTail);
    area.offset = {area.offset.x + corner(frame).x, area.offset.y + corner(frame).y};
    simulation.paint(image, area);
    copyWords(cmd, simulation.state, buffer, frame < 3 ? kWords : 300, 0,
              frame % 4 * kPage / 4 + (frame < 3 ? 0 : frame * 333 % 3500));
    for (uint32_t turn = frame ? frame - 1 : 0; turn <= frame; turn++) {
      simulation.gather(image, kColorLayer, corner(turn));
      simulation.gather(buffer, turn % 4 * kPage / 4);
    }
    simulation.gather(image, kTail);
    simulation.gather(opaque);
    simulation.show();
  }
}

// Bytes whose buffer lasts a frame, and linear images, one of them in a dedicated allocation.
CASE("lasting-bytes", "for-cuts") {
  Simulation simulation;
  const Gpu& gpu = simulation.gpu;
  const auto memory = allocate(gpu, requirementsOf(gpu, makeBuffer(gpu)));
  VkImageCreateInfo info = kImageInfo;
  info.tiling = VK_IMAGE_TILING_LINEAR;
  const Image plain(gpu, info);
  const auto dedicated = gpu.create(vkCreateImage, vkDestroyImage, info);
  const VkMemoryDedicatedAllocateInfo dedication{S_TYPE(MEMORY_DEDICATED_ALLOCATE_INFO), .image = dedicated};
  const auto own = allocate(gpu, requirementsOf(gpu, dedicated), &dedication);
  CHECK(vkBindImageMemory(gpu, dedicated, own, 0));
  for (uint32_t frame : frames()) {
    const auto buffer = makeBuffer(gpu);
    CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
    const VkCommandBuffer cmd = simulation.step(frame);
    copyWords(cmd, simulation.state, buffer, frame ? 301 : kWords, 0, frame * 333 % 3500);
    simulation.gather(buffer);
    for (const VkImage image : {VkImage(plain), VkImage(dedicated)}) {
      if (frame == 0) makeGeneral(cmd, image);
      simulation.paint(image, frame ? patch(frame) : kWhole);
      simulation.gather(image);
    }
    simulation.show();
  }
}

// A compressed image whose size is no multiple of its blocks, and images with planes, joined and disjoint.
CASE("lasting-formats", "for-cuts needs-1.4") {
  const VkPhysicalDeviceSamplerYcbcrConversionFeatures feature{
      S_TYPE(PHYSICAL_DEVICE_SAMPLER_YCBCR_CONVERSION_FEATURES), .samplerYcbcrConversion = true};
  Simulation simulation({.core = {.textureCompressionBC = true}, .features = &feature});
  const Gpu& gpu = simulation.gpu;
  std::vector<Owned<VkDeviceMemory>> memories;
  VkImageCreateInfo info = kImageInfo;
  info.usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  const auto make = [&](VkFormat format, uint32_t side, VkImageCreateFlags flags = 0) {
    info.format = format, info.extent = {side, side, 1}, info.flags = flags;
    auto image = gpu.create(vkCreateImage, vkDestroyImage, info);
    if (!flags)
      CHECK(vkBindImageMemory(gpu, image, memories.emplace_back(allocate(gpu, requirementsOf(gpu, image))), 0));
    return image;
  };
  const auto compressed = make(VK_FORMAT_BC3_UNORM_BLOCK, 62), joined = make(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, kSide);
  const auto disjoint = make(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, kSide, VK_IMAGE_CREATE_DISJOINT_BIT);
  constexpr VkImageAspectFlagBits kPlanes[]{VK_IMAGE_ASPECT_PLANE_0_BIT, VK_IMAGE_ASPECT_PLANE_1_BIT};
  VkBindImagePlaneMemoryInfo planes[2];
  VkBindImageMemoryInfo binds[2];
  for (uint32_t at : {0, 1}) {
    const VkImagePlaneMemoryRequirementsInfo plane{S_TYPE(IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO),
                                                   .planeAspect = kPlanes[at]};
    const VkImageMemoryRequirementsInfo2 which{S_TYPE(IMAGE_MEMORY_REQUIREMENTS_INFO_2), .pNext = &plane,
                                               .image = disjoint};
    VkMemoryRequirements2 needs{S_TYPE(MEMORY_REQUIREMENTS_2)};
    vkGetImageMemoryRequirements2(gpu, &which, &needs);
    planes[at] = {S_TYPE(BIND_IMAGE_PLANE_MEMORY_INFO), .planeAspect = kPlanes[at]};
    binds[at] = {S_TYPE(BIND_IMAGE_MEMORY_INFO), .pNext = &planes[at], .image = disjoint,
                 .memory = memories.emplace_back(allocate(gpu, needs.memoryRequirements))};
  }
  CHECK(vkBindImageMemory2(gpu, 2, binds));
  const struct {
    VkImage image;
    VkImageAspectFlags aspect;
    uint32_t side;
  } parts[]{{compressed, VK_IMAGE_ASPECT_COLOR_BIT, 62},
            {joined, kPlanes[0], kSide},
            {joined, kPlanes[1], kSide / 2},
            {disjoint, kPlanes[0], kSide},
            {disjoint, kPlanes[1], kSide / 2}};
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = simulation.step(frame);
    if (frame == 0) makeGeneral(cmd, compressed), makeGeneral(cmd, joined), makeGeneral(cmd, disjoint);
    for (const auto& [image, aspect, side] : parts) {
      const int32_t at = frame % 7 * 4;
      simulation.paint(image, frame ? VkRect2D{{at, at}, {8, 8}} : VkRect2D{{}, {side, side}}, {aspect, 0, 0, 1});
      simulation.gather(image, {aspect, 0, 0, 1}, {}, {side, side, 1});
    }
    simulation.show();
  }
}
