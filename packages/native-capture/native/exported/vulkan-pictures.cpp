#include <functional>
#include <vector>

#include "texels.h"
#include "vulkan-devices.h"

namespace replay_LABEL {
namespace {

/** The one command buffer that reads an image, and the objects that last until it has run. */
class ImageReader {
 public:
  explicit ImageReader(VkQueue queue) : queue_(queue) {
    for (const auto& [handle, each] : devices) {
      if (each.families.contains(queue)) device_ = handle;
    }
    const uint32_t family = devices.at(device_).families.at(queue);
    const VkCommandPool pool =
        make<VkCommandPool>(vkCreateCommandPool, vkDestroyCommandPool,
                            VkCommandPoolCreateInfo{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, 0, family});
    const VkCommandBufferAllocateInfo one{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                          VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    check(vkAllocateCommandBuffers(device_, &one, &commands_));
    check(vkBeginCommandBuffer(commands_, at(VkCommandBufferBeginInfo{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO})));
  }

  ~ImageReader() {
    for (; !destroyers_.empty(); destroyers_.pop_back()) destroyers_.back()();
  }

  /** The texels last as long as the reader. */
  const uint8_t* read(ImageSlice slice, size_t size) {
    const VkBuffer buffer = make<VkBuffer>(
        vkCreateBuffer, vkDestroyBuffer,
        VkBufferCreateInfo{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, size, VK_BUFFER_USAGE_TRANSFER_DST_BIT});
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device_, buffer, &needs);
    const VkDeviceMemory memory = allocate(needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT);
    check(vkBindBufferMemory(device_, buffer, memory, 0));

    const VkImageLayout original = slice.layout;
    ImageSlice resolved{};
    ImageSlice& plain = slice.samples == VK_SAMPLE_COUNT_1_BIT ? slice : resolved = resolve(slice);
    transition(plain, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    const VkBufferImageCopy whole{0, 0, 0, layersOf(plain), {0, 0, plain.depth}, extentOf(plain)};
    vkCmdCopyImageToBuffer(commands_, plain.image, plain.layout, buffer, 1, &whole);
    // No barrier can lead back to the layouts that an image starts in.
    const bool canReturn = original != VK_IMAGE_LAYOUT_UNDEFINED && original != VK_IMAGE_LAYOUT_PREINITIALIZED;
    transition(slice, canReturn ? original : slice.layout);
    check(vkEndCommandBuffer(commands_));
    submit(queue_, {.commandBufferCount = 1, .pCommandBuffers = &commands_}, nullptr);
    check(vkQueueWaitIdle(queue_));
    return mappedMemory(memory);
  }

 private:
  static VkExtent3D extentOf(const ImageSlice& slice) { return {slice.extent.width, slice.extent.height, 1}; }

  static VkImageSubresourceLayers layersOf(const ImageSlice& slice) {
    return {slice.aspects & -slice.aspects, slice.level, slice.layer, 1};
  }

  static VkImageSubresourceRange rangeOf(const ImageSlice& slice) {
    return {slice.aspects, slice.level, 1, slice.layer, 1};
  }

  template <class Handle>
  Handle make(auto& create, auto& destroy, const auto& info) {
    Handle handle;
    check(create(device_, &info, nullptr, &handle));
    destroyers_.push_back([this, &destroy, handle] { destroy(device_, handle, nullptr); });
    return handle;
  }

  VkDeviceMemory allocate(const VkMemoryRequirements& needs, VkMemoryPropertyFlags properties) {
    const VkDeviceMemory memory = allocateFor(device_, needs, properties);
    destroyers_.push_back([this, memory] { freeMemory(device_, memory); });
    return memory;
  }

  void transition(ImageSlice& slice, VkImageLayout to) {
    constexpr VkAccessFlags kAny = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    const VkMemoryBarrier toHost{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, kAny, VK_ACCESS_HOST_READ_BIT};
    const VkImageMemoryBarrier barrier{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                       nullptr,
                                       kAny,
                                       kAny,
                                       slice.layout,
                                       to,
                                       VK_QUEUE_FAMILY_IGNORED,
                                       VK_QUEUE_FAMILY_IGNORED,
                                       slice.image,
                                       rangeOf(slice)};
    vkCmdPipelineBarrier(commands_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &toHost, 0, nullptr, 1,
                         &barrier);
    slice.layout = to;
  }

  ImageSlice resolve(ImageSlice& from) {
    const bool isColour = from.aspects == VK_IMAGE_ASPECT_COLOR_BIT;
    const VkImageUsageFlags written =
        isColour ? VK_IMAGE_USAGE_TRANSFER_DST_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                 .imageType = VK_IMAGE_TYPE_2D,
                                 .format = from.format,
                                 .extent = extentOf(from),
                                 .mipLevels = 1,
                                 .arrayLayers = 1,
                                 .samples = VK_SAMPLE_COUNT_1_BIT,
                                 .usage = written | VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
    ImageSlice to{make<VkImage>(vkCreateImage, vkDestroyImage, info), VK_IMAGE_LAYOUT_UNDEFINED, from.format,
                  from.extent, from.aspects};
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(device_, to.image, &needs);
    check(vkBindImageMemory(device_, to.image, allocate(needs, 0), 0));
    if (!isColour) return resolveDepth(from, to), to;
    transition(from, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    transition(to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdResolveImage(commands_, from.image, from.layout, to.image, to.layout, 1,
                      at(VkImageResolve{layersOf(from), {}, layersOf(to), {}, extentOf(from)}));
    return to;
  }

  /** Takes the first sample, which only a render pass can do. */
  void resolveDepth(ImageSlice& from, ImageSlice& to) {
    std::vector<VkImageView> views;
    std::vector<VkAttachmentDescription2> attachments;
    std::vector<VkAttachmentReference2> uses;
    for (ImageSlice* slice : {&from, &to}) {
      transition(*slice, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
      uses.push_back({VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, uint32_t(views.size()), slice->layout});
      views.push_back(make<VkImageView>(vkCreateImageView, vkDestroyImageView,
                                        VkImageViewCreateInfo{VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                                              nullptr,
                                                              0,
                                                              slice->image,
                                                              VK_IMAGE_VIEW_TYPE_2D,
                                                              slice->format,
                                                              {},
                                                              rangeOf(*slice)}));
      // Operations that are left at 0 load and store.
      attachments.push_back({.sType = VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
                             .format = slice->format,
                             .samples = slice->samples,
                             .initialLayout = slice->layout,
                             .finalLayout = slice->layout});
    }
    const VkSubpassDescriptionDepthStencilResolve firstSample{
        VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE, nullptr, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT,
        VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, &uses[1]};
    const VkSubpassDescription2 subpass{
        .sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2, .pNext = &firstSample, .pDepthStencilAttachment = &uses[0]};
    const VkRenderPass pass =
        make<VkRenderPass>(vkCreateRenderPass2, vkDestroyRenderPass,
                           VkRenderPassCreateInfo2{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, nullptr, 0, 2,
                                                   attachments.data(), 1, &subpass});
    const VkFramebuffer framebuffer =
        make<VkFramebuffer>(vkCreateFramebuffer, vkDestroyFramebuffer,
                            VkFramebufferCreateInfo{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 2,
                                                    views.data(), to.extent.width, to.extent.height, 1});
    vkCmdBeginRenderPass(commands_,
                         at(VkRenderPassBeginInfo{
                             VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{}, to.extent}}),
                         VK_SUBPASS_CONTENTS_INLINE);
    vkCmdEndRenderPass(commands_);
  }

  const VkQueue queue_;
  VkDevice device_ = nullptr;
  VkCommandBuffer commands_;
  std::vector<std::function<void()>> destroyers_;
};

}  // namespace

void showImage(uint64_t frame, VkQueue queue, const ImageSlice& slice, const char* texelFormat) {
  if (!wantsPictures()) return;
  const auto [width, height] = slice.extent;
  ImageReader reader(queue);
  showTexels(frame, width, height, reader.read(slice, texelSize(texelFormat) * width * height), texelFormat);
}

}  // namespace replay_LABEL
