#include "player/vulkan/read-picture.h"

#include "vulkan/overrides.h"

namespace carbon::vulkan {
namespace {

constexpr VkImageUsageFlags kTransfers = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

/** Copies the first sample of a depth or stencil image, which only a render pass can do. */
class DepthResolve {
 public:
  DepthResolve(const OwnCommands& commands, ImageSlice& from, ImageSlice& to, VkSampleCountFlagBits samples)
      : device_(commands.device), from_(viewOf(from)), to_(viewOf(to)), pass_(passFor(from.format, samples)) {
    const VkImageView views[] = {from_, to_};
    framebuffer_.emplace(device_, device_.vk.vkCreateFramebuffer, device_.vk.vkDestroyFramebuffer,
                         VkFramebufferCreateInfo{tagOf<VkFramebufferCreateInfo>, nullptr, 0, pass_, 2, views,
                                                 to.extent.width, to.extent.height, 1});
    commands.transition(from, kLayout);
    commands.transition(to, kLayout);
    const VkRenderPassBeginInfo begin{tagOf<VkRenderPassBeginInfo>, nullptr, pass_, *framebuffer_, {{}, to.extent}};
    device_.vk.vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    device_.vk.vkCmdEndRenderPass(commands);
  }

 private:
  static constexpr VkImageLayout kLayout = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;

  Owned<VkImageView> viewOf(const ImageSlice& slice) const {
    const VkImageViewCreateInfo info{.sType = tagOf<VkImageViewCreateInfo>,
                                     .image = slice.image,
                                     .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                     .format = slice.format,
                                     .subresourceRange = {slice.aspects(), slice.mipLevel, 1, slice.arrayLayer, 1}};
    return {device_, device_.vk.vkCreateImageView, device_.vk.vkDestroyImageView, info};
  }

  Owned<VkRenderPass> passFor(VkFormat format, VkSampleCountFlagBits samples) const {
    // A load and a store are both operation 0.
    const VkAttachmentDescription2 many{.sType = tagOf<VkAttachmentDescription2>,
                                        .format = format,
                                        .samples = samples,
                                        .initialLayout = kLayout,
                                        .finalLayout = kLayout};
    VkAttachmentDescription2 attachments[] = {many, many};
    attachments[1].samples = VK_SAMPLE_COUNT_1_BIT;
    const VkAttachmentReference2 source{tagOf<VkAttachmentReference2>, nullptr, 0, kLayout};
    const VkAttachmentReference2 target{tagOf<VkAttachmentReference2>, nullptr, 1, kLayout};
    const VkSubpassDescriptionDepthStencilResolve resolve{tagOf<VkSubpassDescriptionDepthStencilResolve>, nullptr,
                                                          VK_RESOLVE_MODE_SAMPLE_ZERO_BIT,
                                                          VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, &target};
    const VkSubpassDescription2 subpass{
        .sType = tagOf<VkSubpassDescription2>, .pNext = &resolve, .pDepthStencilAttachment = &source};
    const VkRenderPassCreateInfo2 info{tagOf<VkRenderPassCreateInfo2>, nullptr, 0, 2, attachments, 1, &subpass};
    return {device_, device_.vk.vkCreateRenderPass2, device_.vk.vkDestroyRenderPass, info};
  }

  const Device& device_;
  Owned<VkImageView> from_, to_;
  Owned<VkRenderPass> pass_;
  std::optional<Owned<VkFramebuffer>> framebuffer_;
};

/** The format that a picture of an image has: its own, unless the device must decompress it. */
VkFormat plainFormatOf(VkFormat format) {
  if (texelBlock(format, VK_IMAGE_ASPECT_COLOR_BIT).width == 1) return format;
  const std::string_view name = formatName(format);
  if (name.find("_SRGB") != name.npos) return VK_FORMAT_R8G8B8A8_SRGB;
  return name.find("_UNORM") != name.npos ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_R16G16B16A16_SFLOAT;
}

/** How a copy lays out the aspect that is shown. */
const char* pictureFormatOf(VkFormat format) {
  if (format == VK_FORMAT_D16_UNORM_S8_UINT) return formatName(VK_FORMAT_D16_UNORM);
  if (format == VK_FORMAT_D24_UNORM_S8_UINT) return formatName(VK_FORMAT_X8_D24_UNORM_PACK32);
  return formatName(format == VK_FORMAT_D32_SFLOAT_S8_UINT ? VK_FORMAT_D32_SFLOAT : format);
}

}  // namespace

void readPicture(const Device& device, VkQueue queue, ImageSlice slice, VkSampleCountFlagBits samples,
                 void (Session::*send)(const Picture&)) {
  const VkImageLayout original = slice.layout;
  const VkFormat format = plainFormatOf(slice.format);
  const auto [width, height] = slice.extent;
  const uint64_t texelSize = texelBlock(format, slice.shown().aspectMask).size;
  constexpr uint32_t kLargestSide = 1 << 16;
  if (!texelSize || !width || !height || std::max(width, height) > kLargestSide) {
    return device.session.warn(std::string("the player cannot make a picture of this ") + formatName(format) +
                               " image");
  }
  const uint64_t size = texelSize * width * height;
  const Owned<VkBuffer> buffer(
      device, device.vk.vkCreateBuffer, device.vk.vkDestroyBuffer,
      VkBufferCreateInfo{tagOf<VkBufferCreateInfo>, nullptr, 0, size, VK_BUFFER_USAGE_TRANSFER_DST_BIT});
  const MemoryBlock memory(device, device.needsOf(buffer),
                           VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
  succeed(device.vk.vkBindBufferMemory(device.handle, buffer, memory.handle, 0), "binding the player's own buffer");

  std::optional<OwnImage> between;
  std::optional<DepthResolve> depthResolve;
  OwnCommands commands(device, queue);
  commands.transition(slice, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
  ImageSlice plain = slice;
  if (samples > VK_SAMPLE_COUNT_1_BIT || format != slice.format) {
    const bool isColour = slice.aspects() == VK_IMAGE_ASPECT_COLOR_BIT;
    const VkImageUsageFlags usage = isColour ? kTransfers : kTransfers | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    plain = {between.emplace(device, plainImage(format, slice.extent, usage)).handle, VK_IMAGE_LAYOUT_UNDEFINED, format,
             slice.extent};
    commands.transition(plain, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    if (!isColour) {
      depthResolve.emplace(commands, slice, plain, samples);
    } else if (format != slice.format) {
      commands.copy(slice, plain);
    } else {
      const VkImageResolve region{slice.shown(), {}, plain.shown(), {}, {width, height, 1}};
      device.vk.vkCmdResolveImage(commands, slice.image, slice.layout, plain.image, plain.layout, 1, &region);
    }
    commands.transition(plain, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
  }
  const VkBufferImageCopy region{0, 0, 0, plain.shown(), plain.begin(), {width, height, 1}};
  device.vk.vkCmdCopyImageToBuffer(commands, plain.image, plain.layout, buffer, 1, &region);
  // No barrier can lead back to the layouts that an image starts in.
  if (original != VK_IMAGE_LAYOUT_UNDEFINED && original != VK_IMAGE_LAYOUT_PREINITIALIZED)
    commands.transition(slice, original);
  commands.run();
  memory.invalidate({0, size});
  (device.session.*send)({width, height, pictureFormatOf(format), {&given(memory.mapped), size}});
}

void instead::carbonShowImage(Player& player, VkQueue queue, VkImage image, VkImageLayout layout, VkFormat format,
                              VkSampleCountFlagBits samples, VkExtent2D extent, uint32_t mipLevel,
                              uint32_t arrayLayer) {
  const Device& device = player.device();
  const auto& info = Device::stateOf(device.resources, image, "image").image;
  if (!info || mipLevel >= std::min(info->mipLevels, 32u)) throw CallError("the image has no such level");
  const auto atLevel = [&](uint32_t size) { return std::max(size >> mipLevel, 1u); };
  const bool isVolume = info->imageType == VK_IMAGE_TYPE_3D;
  if (arrayLayer >= (isVolume ? atLevel(info->extent.depth) : info->arrayLayers))
    throw CallError("the image has no such layer");
  extent = {std::min(extent.width, atLevel(info->extent.width)), std::min(extent.height, atLevel(info->extent.height))};
  // `format` may be a view's. It says how to read the texels, if they have the same size.
  const auto sizeIn = [](VkFormat each) { return texelBlock(each, VK_IMAGE_ASPECT_COLOR_BIT).size; };
  const bool reinterprets = sizeIn(format) && sizeIn(format) == sizeIn(info->format) &&
                            plainFormatOf(format) == format && plainFormatOf(info->format) == info->format &&
                            samples == VK_SAMPLE_COUNT_1_BIT;
  const ImageSlice slice{image,
                         device.layout(layout),
                         reinterprets ? format : info->format,
                         extent,
                         mipLevel,
                         isVolume ? 0 : arrayLayer,
                         isVolume ? arrayLayer : 0};
  readPicture(device, queue, slice, info->samples, &Session::showImage);
}

}  // namespace carbon::vulkan
