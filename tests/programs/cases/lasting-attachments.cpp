// Attachments that no copy to a buffer can read, and that gain a little from a simulation in each frame.
#include "simulation.h"

namespace {

constexpr VkImageAspectFlags kColor = VK_IMAGE_ASPECT_COLOR_BIT, kDepth = VK_IMAGE_ASPECT_DEPTH_BIT,
                             kStencil = VK_IMAGE_ASPECT_STENCIL_BIT;

struct Kind {
  VkFormat format;
  VkImageAspectFlags aspects = kColor;
  bool integer = false;
};

// Four samples and two layers, with no transfer usage.
struct Target {
  Target(const Simulation& simulation, Kind kind, VkImageUsageFlags usage)
      : gpu(simulation.gpu), kind(kind), set(makeSet(gpu, setLayout, {storage(simulation.state)})) {
    VkImageCreateInfo info = kImageInfo;
    info.format = kind.format;
    info.arrayLayers = 2;
    info.samples = VK_SAMPLE_COUNT_4_BIT;
    info.usage = usage | (kind.aspects == kColor ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                                 : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
    image = gpu.create(vkCreateImage, vkDestroyImage, info);
    memory = allocate(gpu, requirementsOf(gpu, image));
    CHECK(vkBindImageMemory(gpu, image, memory, 0));
    for (uint32_t layer : {0, 1}) layers[layer] = makeView(gpu, image, kind.format, {kind.aspects, 0, 1, layer, 1});

    GraphicsState state(gpu, layout, nullptr, spirv::cover_vert,
                        kind.integer ? Words(spirv::state_integer_frag) : Words(spirv::state_frag));
    state.multisample.rasterizationSamples = info.samples;
    state.rendering.colorAttachmentCount = state.blend.attachmentCount = kind.aspects == kColor;
    state.rendering.pColorAttachmentFormats = &kind.format;
    if (kind.aspects & kDepth) state.rendering.depthAttachmentFormat = kind.format;
    if (kind.aspects & kStencil) state.rendering.stencilAttachmentFormat = kind.format;
    state.depth.depthTestEnable = state.depth.depthWriteEnable = bool(kind.aspects & kDepth);
    state.depth.depthCompareOp = VK_COMPARE_OP_ALWAYS;
    state.depth.stencilTestEnable = bool(kind.aspects & kStencil);
    state.depth.front =
        state.depth.back = {.passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 255};
    state.addDynamic(VK_DYNAMIC_STATE_STENCIL_REFERENCE);
    pipeline = makePipeline(gpu, state.info);
  }

  void draw(VkCommandBuffer cmd, uint32_t frame, VkImageView resolved = nullptr) const {
    if (frame == 0) {
      transition(cmd, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL, {kind.aspects, 0, 1, 0, 2});
      drawTo(cmd, 1, frame, nullptr);
    }
    drawTo(cmd, frame % 2, frame, resolved);
  }

  void drawTo(VkCommandBuffer cmd, uint32_t layer, uint32_t frame, VkImageView resolved) const {
    const VkRenderingAttachmentInfo attachment{
        S_TYPE(RENDERING_ATTACHMENT_INFO),
        .imageView = layers[layer],
        .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
        .resolveMode = resolved ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_NONE,
        .resolveImageView = resolved,
        .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL,
        .loadOp = frame ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_CLEAR};
    const VkRenderingInfo info{S_TYPE(RENDERING_INFO),
                               .renderArea = kWhole,
                               .layerCount = 1,
                               .colorAttachmentCount = kind.aspects == kColor,
                               .pColorAttachments = &attachment,
                               .pDepthAttachment = kind.aspects & kDepth ? &attachment : nullptr,
                               .pStencilAttachment = kind.aspects & kStencil ? &attachment : nullptr};
    vkCmdBeginRendering(cmd, &info);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &set, 0, nullptr);
    vkCmdSetStencilReference(cmd, VK_STENCIL_FACE_FRONT_AND_BACK, stir(0, frame) & 255);
    drawPatch(cmd, layout, frame ? patch(frame) : kWhole, frame + layer);
    vkCmdEndRendering(cmd);
    barrier(cmd);
  }

  const Gpu& gpu;
  Kind kind;
  Owned<VkDescriptorSetLayout> setLayout = makeSetLayout(gpu, {binding(0, kStorage)});
  Owned<VkPipelineLayout> layout = makePipelineLayout(gpu, setLayout);
  VkDescriptorSet set;
  Owned<VkDeviceMemory> memory;
  Owned<VkImage> image;
  Owned<VkImageView> layers[2];
  Owned<VkPipeline> pipeline;
};

void showSamples(std::initializer_list<Kind> kinds) {
  Simulation simulation({.features = &kDynamicRenderingFeature});
  const Gpu& gpu = simulation.gpu;
  const auto reader = [&](Words code) {
    return Kernel(gpu, code, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kTexture)}));
  };
  const Kernel floats = reader(spirv::sample_bits_comp), integers = reader(spirv::sample_integers_comp);
  const auto sampler = makeSampler(gpu);
  std::vector<std::unique_ptr<Target>> targets;
  std::vector<Owned<VkImageView>> views;
  std::vector<std::pair<const Kernel*, VkDescriptorSet>> readings;
  for (const Kind& kind : kinds) {
    const Target& target = *targets.emplace_back(new Target(simulation, kind, VK_IMAGE_USAGE_SAMPLED_BIT));
    for (const VkImageAspectFlags aspect : {kColor, kDepth, kStencil}) {
      if (!(kind.aspects & aspect)) continue;
      views.push_back(
          gpu.create(vkCreateImageView, vkDestroyImageView,
                     {S_TYPE(IMAGE_VIEW_CREATE_INFO), .image = target.image, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                      .format = kind.format, .subresourceRange = {aspect, 0, 1, 0, 2}}));
      const Kernel& kernel = kind.integer || aspect == kStencil ? integers : floats;
      const Descriptor source{.type = kTexture, .image = {sampler, views.back(), VK_IMAGE_LAYOUT_GENERAL}};
      readings.emplace_back(&kernel, kernel.set({storage(simulation.picture), source}));
    }
  }
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = simulation.step(frame);
    for (const auto& target : targets) target->draw(cmd, frame);
    for (const auto& [kernel, set] : readings) kernel->dispatch(cmd, set, 0);
    simulation.show();
  }
}

}  // namespace

CASE("lasting-samples", "for-cuts") {
  showSamples({{VK_FORMAT_R16G16B16A16_SFLOAT}, {VK_FORMAT_D24_UNORM_S8_UINT, kDepth | kStencil}});
}

CASE("lasting-samples-colour", "for-cuts") {
  showSamples({{VK_FORMAT_R8_UNORM},
               {VK_FORMAT_R5G6B5_UNORM_PACK16},
               {VK_FORMAT_B8G8R8A8_SRGB},
               {VK_FORMAT_B10G11R11_UFLOAT_PACK32},
               {VK_FORMAT_R16G16_UINT, kColor, true},
               {VK_FORMAT_R32G32B32A32_SFLOAT}});
}

CASE("lasting-samples-depth", "for-cuts") {
  showSamples({{VK_FORMAT_D16_UNORM, kDepth},
               {VK_FORMAT_X8_D24_UNORM_PACK32, kDepth},
               {VK_FORMAT_D32_SFLOAT, kDepth},
               {VK_FORMAT_S8_UINT, kStencil},
               {VK_FORMAT_D32_SFLOAT_S8_UINT, kDepth | kStencil}});
}

// It can only be an attachment, and yet it is loaded and stored.
CASE("lasting-transient", "for-cuts") {
  Simulation simulation({.features = &kDynamicRenderingFeature});
  const Target target(simulation, {kFormat}, VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT);
  Image resolved(simulation.gpu);
  for (uint32_t frame : frames()) {
    const VkCommandBuffer cmd = simulation.step(frame);
    resolved.moveTo(cmd, VK_IMAGE_LAYOUT_GENERAL);
    target.draw(cmd, frame, resolved.view);
    simulation.gather(resolved.handle);
    simulation.show();
  }
}
