// What generator/vulkan/member-overlay.ts calls.
#pragma once

#include "core/vulkan-descriptors.h"
#include "recorder/vulkan/record.h"

namespace carbon::vulkan {

void enterCommandBuffer(Record& e, VkCommandBuffer commandBuffer, const VkCommandBufferBeginInfo& info);
void enterPipeline(Record& e, const VkGraphicsPipelineCreateInfo& info);
bool isDerivative(VkPipelineCreateFlags flags, const void* chain);

/** Stores a template's data as one descriptor write for each of its entries. */
void encodeTemplateData(Record& e, VkDescriptorUpdateTemplate handle, const void* data);

/** The bytes of host memory that a region of the host image copy in `e.hostCopy` spans. */
size_t hostCopySize(Record& e, const VkMemoryToImageCopy& region);
size_t hostCopySize(Record& e, const VkImageToMemoryCopy& region);

/** Tells the memory tracker that the device may write these buffers from now on. */
void noteWritable(Record& e, const VkBuffer* buffers, size_t count = 1);
/** The same, for contents that differ from run to run. */
void noteUnrepeatable(Record& e, VkBuffer buffer);

}  // namespace carbon::vulkan
