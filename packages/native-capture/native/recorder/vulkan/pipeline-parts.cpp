// The rules of the specification's "Graphics Pipelines" section on which state a pipeline needs.
#include <sys/uio.h>
#include <unistd.h>

#include <span>

#include "recorder/vulkan/encoding-rules.h"
#include "recorder/vulkan/render-passes.h"
#include "vulkan/hooks.h"

namespace carbon::vulkan {
namespace {

/** On a pipeline's entry: its pre-rasterization state throws every primitive away. */
constexpr uint32_t kDiscards = 1;

uint64_t flagsOf(VkPipelineCreateFlags flags, const void* chain) {
  const auto* wide = findLink<VkPipelineCreateFlags2CreateInfo>(chain);
  return wide ? wide->flags : flags;
}

std::span<const VkPipeline> librariesOf(const VkGraphicsPipelineCreateInfo& info) {
  const auto* linked = findLink<VkPipelineLibraryCreateInfoKHR>(info.pNext);
  return linked ? std::span(linked->pLibraries, linked->libraryCount) : std::span<const VkPipeline>();
}

/** The subsets of state that the description itself holds. */
VkGraphicsPipelineLibraryFlagsEXT subsetsOf(const VkGraphicsPipelineCreateInfo& info) {
  if (const auto* stated = findLink<VkGraphicsPipelineLibraryCreateInfoEXT>(info.pNext)) return stated->flags;
  const bool isLibrary = flagsOf(info.flags, info.pNext) & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
  return isLibrary || !librariesOf(info).empty() ? 0 : ~0u;
}

bool discards(const Owner& owner, const VkGraphicsPipelineCreateInfo& info) {
  if (subsetsOf(info) & VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT) {
    return PipelineParts{info.pDynamicState}.isStatic(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE) &&
           info.pRasterizationState && info.pRasterizationState->rasterizerDiscardEnable;
  }
  return std::ranges::any_of(librariesOf(info), [&](VkPipeline library) {
    const HandleTable::Entry* entry = owner.entryOf(Kind::VkPipeline, library);
    return entry && entry->flags & kDiscards;
  });
}

/** Reads through a pointer that may be garbage. */
bool tryRead(const void* from, void* to, size_t size) {
  const iovec source{const_cast<void*>(from), size}, target{to, size};
  return process_vm_readv(getpid(), &target, 1, &source, 1, 0) == ssize_t(size);
}

template <class T>
bool holdsOne(const T* pointer) {
  T copy;
  return tryRead(pointer, &copy, sizeof copy) && copy.sType == tagOf<T>;
}

bool hasReadableFormats(const VkPipelineRenderingCreateInfo& rendering) {
  VkFormat formats[32];
  return rendering.colorAttachmentCount <= std::size(formats) &&
         tryRead(rendering.pColorAttachmentFormats, formats, rendering.colorAttachmentCount * sizeof(VkFormat));
}

AttachmentUse attachmentsOf(const Owner& owner, const VkGraphicsPipelineCreateInfo& info, bool hasOutput) {
  if (info.renderPass) {
    const auto* pass = owner.stateOf<RenderPassState>(Kind::VkRenderPass, info.renderPass);
    return pass && info.subpass < pass->subpasses.size() ? pass->subpasses[info.subpass] : AttachmentUse{};
  }
  // A library that has no output state cannot know of a depth attachment, and must be ready for one.
  if (!hasOutput) return {false, true};
  const auto* rendering = findLink<VkPipelineRenderingCreateInfo>(info.pNext);
  if (!rendering) return {};
  const std::span colors(rendering->pColorAttachmentFormats, rendering->colorAttachmentCount);
  const auto isUsed = [](VkFormat format) { return format != VK_FORMAT_UNDEFINED; };
  return {std::ranges::any_of(colors, isUsed),
          isUsed(rendering->depthAttachmentFormat) || isUsed(rendering->stencilAttachmentFormat), !colors.empty()};
}

}  // namespace

bool isDerivative(VkPipelineCreateFlags flags, const void* chain) {
  return flagsOf(flags, chain) & VK_PIPELINE_CREATE_DERIVATIVE_BIT;
}

void enterPipeline(Record& e, const VkGraphicsPipelineCreateInfo& info) {
  const VkGraphicsPipelineLibraryFlagsEXT subsets = subsetsOf(info);
  const bool rasterizes = !discards(e.owner, info);
  const bool input = subsets & VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
  const bool geometry = subsets & VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
  const bool shading = subsets & VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
  const bool output = subsets & VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;
  VkShaderStageFlags stages = 0;
  for (uint32_t at = 0; geometry && at < info.stageCount; at++) stages |= info.pStages[at].stage;
  const bool fragments = rasterizes && (shading || output);
  const AttachmentUse attachments = fragments ? attachmentsOf(e.owner, info, output) : AttachmentUse{};

  PipelineParts& parts = e.pipeline = {info.pDynamicState};
  parts.stages = geometry || shading;
  parts.inputAssembly = input && !(stages & VK_SHADER_STAGE_MESH_BIT_EXT);
  parts.vertexInput = parts.inputAssembly && parts.isStatic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
  parts.tessellation = stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
  parts.rasterization = geometry;
  parts.viewport = geometry && rasterizes;
  parts.multisample = fragments;
  parts.depthStencil = shading && attachments.depthStencil;
  // Where the specification lets a pointer be garbage but drivers read it, it is kept if it proves to be good.
  parts.colorBlend =
      output && rasterizes && (attachments.color || (attachments.listsColor && holdsOne(info.pColorBlendState)));
  parts.blendAttachments =
      parts.isStatic(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT) ||
      parts.isStatic(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT) ||
      parts.isStatic(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT) ||
      (e.device().hasCoherentAdvancedBlending && parts.isStatic(VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT));
  const auto* rendering = findLink<VkPipelineRenderingCreateInfo>(info.pNext);
  e.usesAttachmentLists = output && !info.renderPass && (rasterizes || (rendering && hasReadableFormats(*rendering)));
  e.usesAttachmentMaps = fragments && !info.renderPass;
}

void after::vkCreateGraphicsPipelines(Device& owner, VkDevice, VkPipelineCache, uint32_t count,
                                      const VkGraphicsPipelineCreateInfo* infos, const void*, VkPipeline* made,
                                      VkResult) {
  for (uint32_t at = 0; at < count; at++) {
    HandleTable::Entry* entry = owner.entryOf(Kind::VkPipeline, made[at]);
    if (entry && discards(owner, infos[at])) entry->flags = kDiscards;
  }
}

}  // namespace carbon::vulkan
