// Images that the host writes and reads with no staging buffer.
#include "framework/framework.h"

CASE("memory-linear-image", "") {
  Gpu gpu;
  Screen screen(gpu);
  VkImageCreateInfo info = kImageInfo;
  info.tiling = VK_IMAGE_TILING_LINEAR;
  info.initialLayout = VK_IMAGE_LAYOUT_PREINITIALIZED;
  Image image(gpu, info);
  const VkImageSubresource subresource{VK_IMAGE_ASPECT_COLOR_BIT};
  VkSubresourceLayout where;
  vkGetImageSubresourceLayout(gpu, image, &subresource, &where);
  const auto words = mapWords(gpu, image.memory, where.offset, where.size);
  Pixels model = pattern(1);
  for (uint32_t frame : frames()) {
    paint(model, patch(frame), frame + 2);
    for (uint32_t y = 0; y < kSide; y++) store(words, Words(model).subspan(y * kSide, kSide), y * where.rowPitch / 4);
    screen.show(image, model);
    runNow(gpu, [&](VkCommandBuffer cmd) { image.moveTo(cmd, VK_IMAGE_LAYOUT_GENERAL); });
  }
}

// The host's rows are longer than the region's, and its last row ends where its allocation does.
CASE("host-image-copy", "needs-1.4") {
  constexpr VkImageLayout kLayout = VK_IMAGE_LAYOUT_GENERAL;
  const VkPhysicalDeviceHostImageCopyFeatures feature{S_TYPE(PHYSICAL_DEVICE_HOST_IMAGE_COPY_FEATURES),
                                                      .hostImageCopy = true};
  Gpu gpu({.version = VK_API_VERSION_1_4, .extensions = {"VK_EXT_host_image_copy"}, .features = &feature});
  Screen screen(gpu);
  VkImageCreateInfo info = kImageInfo;
  info.usage |= VK_IMAGE_USAGE_HOST_TRANSFER_BIT;
  Image written(gpu, info), shown(gpu, info);
  const auto moveOnHost = [&](Image& image) {
    const VkHostImageLayoutTransitionInfo change{S_TYPE(HOST_IMAGE_LAYOUT_TRANSITION_INFO), .image = image,
                                                 .oldLayout = std::exchange(image.layout, kLayout),
                                                 .newLayout = kLayout, .subresourceRange = kColorRange};
    CHECK(PROC(gpu, vkTransitionImageLayout)(gpu, 1, &change));
  };
  moveOnHost(written);
  Pixels model(kWords);
  for (uint32_t frame : frames()) {
    const VkRect2D area = frame == 0 ? kWhole : patch(frame);
    const auto [width, height] = area.extent;
    const uint32_t first = area.offset.y * kSide + area.offset.x;
    paint(model, area, frame);
    const Pixels rows(model.begin() + first, model.begin() + first + (height - 1) * kSide + width);
    const VkMemoryToImageCopy in{S_TYPE(MEMORY_TO_IMAGE_COPY),
                                 .pHostPointer = rows.data(),
                                 .memoryRowLength = kSide,
                                 .imageSubresource = kColorLayer,
                                 .imageOffset = {area.offset.x, area.offset.y, 0},
                                 .imageExtent = {width, height, 1}};
    const VkCopyMemoryToImageInfo upload{S_TYPE(COPY_MEMORY_TO_IMAGE_INFO), .dstImage = written,
                                         .dstImageLayout = kLayout, .regionCount = 1, .pRegions = &in};
    CHECK((frame % 2 ? PROC(gpu, vkCopyMemoryToImage) : PROC(gpu, vkCopyMemoryToImageEXT))(gpu, &upload));

    moveOnHost(shown);
    const VkImageCopy2 across{S_TYPE(IMAGE_COPY_2), .srcSubresource = kColorLayer, .dstSubresource = kColorLayer,
                              .extent = kExtent};
    const VkCopyImageToImageInfo copy{
        S_TYPE(COPY_IMAGE_TO_IMAGE_INFO), .srcImage = written, .srcImageLayout = kLayout, .dstImage = shown,
        .dstImageLayout = kLayout,        .regionCount = 1,    .pRegions = &across};
    CHECK(PROC(gpu, vkCopyImageToImage)(gpu, &copy));

    Pixels returned(kWords);
    const VkImageToMemoryCopy out{S_TYPE(IMAGE_TO_MEMORY_COPY), .pHostPointer = returned.data(),
                                  .imageSubresource = kColorLayer, .imageExtent = kExtent};
    const VkCopyImageToMemoryInfo download{S_TYPE(COPY_IMAGE_TO_MEMORY_INFO), .srcImage = shown,
                                           .srcImageLayout = kLayout, .regionCount = 1, .pRegions = &out};
    CHECK(PROC(gpu, vkCopyImageToMemory)(gpu, &download));
    expect(returned == model, "the image does not hold what the host copied to it");
    screen.show(shown, model);
  }
}
