import type { Shape } from '../api.js';

const isStatic = (state: string): string => `e.pipeline.isStatic(VK_DYNAMIC_STATE_${state})`;
const concurrent = (mode: string): string => `v.${mode} == VK_SHARING_MODE_CONCURRENT`;

/**
 * Members that the specification says are ignored unless a condition holds, by `Structure.member member…`.
 * The functions and the state on `e` are in recorder/vulkan/encoding-rules.h.
 */
export const CONDITIONS: Record<string, string> = {
  'VkBufferCreateInfo.queueFamilyIndexCount pQueueFamilyIndices': concurrent('sharingMode'),
  'VkImageCreateInfo.queueFamilyIndexCount pQueueFamilyIndices': concurrent('sharingMode'),
  'VkPhysicalDeviceImageDrmFormatModifierInfoEXT.queueFamilyIndexCount pQueueFamilyIndices': concurrent('sharingMode'),
  'VkSwapchainCreateInfoKHR.queueFamilyIndexCount pQueueFamilyIndices': concurrent('imageSharingMode'),
  'VkDeviceCreateInfo.enabledLayerCount ppEnabledLayerNames': 'false',
  'VkImageCompressionControlEXT.pFixedRateFlags': 'v.flags & VK_IMAGE_COMPRESSION_FIXED_RATE_EXPLICIT_EXT',
  'VkFramebufferCreateInfo.pAttachments': '!(v.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT)',
  'VkRenderingAttachmentInfo.resolveImageView': 'v.imageView && v.resolveMode != VK_RESOLVE_MODE_NONE',

  'VkCommandBufferBeginInfo.pInheritanceInfo': 'e.secondary',
  'VkCommandBufferInheritanceInfo.renderPass subpass framebuffer': 'e.continuesPass',
  'VkCommandBufferInheritanceRenderingInfo.colorAttachmentCount pColorAttachmentFormats': 'e.usesAttachmentLists',
  'VkCommandBufferInheritanceViewportScissorInfoNV.viewportDepthCount pViewportDepths': 'v.viewportScissor2D',
  'VkAttachmentSampleCountInfoAMD.colorAttachmentCount pColorAttachmentSamples': 'e.usesAttachmentLists',
  'VkRenderingAttachmentLocationInfo.pColorAttachmentLocations': 'e.usesAttachmentMaps',
  'VkRenderingInputAttachmentIndexInfo.pColorAttachmentInputIndices pDepthInputAttachmentIndex pStencilInputAttachmentIndex':
    'e.usesAttachmentMaps',

  'VkDescriptorSetLayoutBinding.pImmutableSamplers': 'takesSampler(v.descriptorType)',
  'VkWriteDescriptorSet.dstSet': '!e.pushesDescriptors',
  'VkWriteDescriptorSet.pImageInfo': 'takesSampler(v.descriptorType) || takesImage(v.descriptorType)',
  'VkWriteDescriptorSet.pBufferInfo': 'takesBuffer(v.descriptorType)',
  'VkWriteDescriptorSet.pTexelBufferView': 'takesBufferView(v.descriptorType)',
  'VkDescriptorImageInfo.sampler': 'takesSampler(e.descriptorType)',
  'VkDescriptorImageInfo.imageView imageLayout': 'takesImage(e.descriptorType)',
  'VkDescriptorUpdateTemplateCreateInfo.descriptorSetLayout':
    'v.templateType == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET',
  'VkDescriptorUpdateTemplateCreateInfo.pipelineBindPoint pipelineLayout set':
    'v.templateType == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS',

  'VkComputePipelineCreateInfo.basePipelineHandle': 'isDerivative(v.flags, v.pNext)',
  'VkGraphicsPipelineCreateInfo.basePipelineHandle': 'isDerivative(v.flags, v.pNext)',
  'VkGraphicsPipelineCreateInfo.stageCount pStages': 'e.pipeline.stages',
  'VkGraphicsPipelineCreateInfo.pVertexInputState': 'e.pipeline.vertexInput',
  'VkGraphicsPipelineCreateInfo.pInputAssemblyState': 'e.pipeline.inputAssembly',
  'VkGraphicsPipelineCreateInfo.pTessellationState': 'e.pipeline.tessellation',
  'VkGraphicsPipelineCreateInfo.pViewportState': 'e.pipeline.viewport',
  'VkGraphicsPipelineCreateInfo.pRasterizationState': 'e.pipeline.rasterization',
  'VkGraphicsPipelineCreateInfo.pMultisampleState': 'e.pipeline.multisample',
  'VkGraphicsPipelineCreateInfo.pDepthStencilState': 'e.pipeline.depthStencil',
  'VkGraphicsPipelineCreateInfo.pColorBlendState': 'e.pipeline.colorBlend',
  'VkPipelineRenderingCreateInfo.colorAttachmentCount pColorAttachmentFormats': 'e.usesAttachmentLists',
  'VkPipelineViewportStateCreateInfo.pViewports': `${isStatic('VIEWPORT')} && ${isStatic('VIEWPORT_WITH_COUNT')}`,
  'VkPipelineViewportStateCreateInfo.pScissors': `${isStatic('SCISSOR')} && ${isStatic('SCISSOR_WITH_COUNT')}`,
  'VkPipelineMultisampleStateCreateInfo.pSampleMask': isStatic('SAMPLE_MASK_EXT'),
  'VkPipelineColorBlendStateCreateInfo.pAttachments': 'e.pipeline.blendAttachments',
  'VkPipelineColorWriteCreateInfoEXT.pColorWriteEnables': isStatic('COLOR_WRITE_ENABLE_EXT'),
  'VkPipelineDiscardRectangleStateCreateInfoEXT.pDiscardRectangles': `e.pipeline.rasterization && ${isStatic('DISCARD_RECTANGLE_EXT')}`,
  'VkPipelineSampleLocationsStateCreateInfoEXT.sampleLocationsInfo': `${isStatic('SAMPLE_LOCATIONS_EXT')} && (v.sampleLocationsEnable || !${isStatic('SAMPLE_LOCATIONS_ENABLE_EXT')})`,
  'VkPipelineViewportDepthClampControlCreateInfoEXT.pDepthClampRange': `v.depthClampMode == VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT && ${isStatic('DEPTH_CLAMP_RANGE_EXT')}`,
  'vkCmdSetDepthClampRangeEXT.pDepthClampRange': 'depthClampMode == VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT',
  'VkPipelineViewportWScalingStateCreateInfoNV.pViewportWScalings': `${isStatic('VIEWPORT_W_SCALING_NV')} && (v.viewportWScalingEnable || !${isStatic('VIEWPORT_W_SCALING_ENABLE_NV')})`,
  'VkPipelineViewportSwizzleStateCreateInfoNV.pViewportSwizzles': isStatic('VIEWPORT_SWIZZLE_NV'),
  'VkPipelineViewportExclusiveScissorStateCreateInfoNV.pExclusiveScissors': isStatic('EXCLUSIVE_SCISSOR_NV'),
  'VkPipelineViewportShadingRateImageStateCreateInfoNV.pShadingRatePalettes': isStatic(
    'VIEWPORT_SHADING_RATE_PALETTE_NV',
  ),
  'VkPipelineViewportCoarseSampleOrderStateCreateInfoNV.pCustomSampleOrders': isStatic(
    'VIEWPORT_COARSE_SAMPLE_ORDER_NV',
  ),
  'VkPipelineCoverageModulationStateCreateInfoNV.pCoverageModulationTable': `${isStatic('COVERAGE_MODULATION_TABLE_NV')} && (v.coverageModulationTableEnable || !${isStatic('COVERAGE_MODULATION_TABLE_ENABLE_NV')})`,
};

/** Statements that pass down what those conditions need, by structure or command. */
export const ENTER: Record<string, string> = {
  vkBeginCommandBuffer: 'enterCommandBuffer(e, commandBuffer, *pBeginInfo);',
  VkGraphicsPipelineCreateInfo: 'enterPipeline(e, v);',
  VkWriteDescriptorSet: 'e.descriptorType = v.descriptorType;',
  vkCmdPushDescriptorSet: 'e.pushesDescriptors = true;',
  VkPushDescriptorSetInfo: 'e.pushesDescriptors = true;',
  VkCopyMemoryToImageInfo: 'e.hostCopy = {v.dstImage, v.flags};',
  VkCopyImageToMemoryInfo: 'e.hostCopy = {v.srcImage, v.flags};',
  vkQueuePresentKHR: 'e.delimit(Delimiter::vkQueuePresentKHR);',
  vkQueueWaitIdle: 'e.delimit(Delimiter::vkQueueWaitIdle);',
  vkQueueSubmit: 'e.delimit(Delimiter::vkQueueSubmit);',
  vkQueueSubmit2: 'e.delimit(Delimiter::vkQueueSubmit);',
  VkFrameBoundaryEXT: 'if (v.flags & VK_FRAME_BOUNDARY_FRAME_END_BIT_EXT) e.delimit(Delimiter::vkFrameBoundary);',

  // The ways in which a buffer can come to be written by the device, but for its address.
  vkCmdCopyBuffer: 'noteWritable(e, &dstBuffer);',
  vkCmdCopyImageToBuffer: 'noteWritable(e, &dstBuffer);',
  vkCmdUpdateBuffer: 'noteWritable(e, &dstBuffer);',
  vkCmdFillBuffer: 'noteWritable(e, &dstBuffer);',
  vkCmdWriteBufferMarkerAMD: 'noteWritable(e, &dstBuffer);',
  vkCmdWriteBufferMarker2AMD: 'noteWritable(e, &dstBuffer);',
  vkCmdCopyQueryPoolResults: 'noteUnrepeatable(e, dstBuffer);',
  vkCmdBindTransformFeedbackBuffersEXT: 'noteWritable(e, pBuffers, bindingCount);',
  vkCmdEndTransformFeedbackEXT: 'noteWritable(e, pCounterBuffers, counterBufferCount);',
  VkCopyBufferInfo2: 'noteWritable(e, &v.dstBuffer);',
  VkCopyImageToBufferInfo2: 'noteWritable(e, &v.dstBuffer);',
  VkBufferViewCreateInfo: 'noteWritable(e, &v.buffer);',
  VkDescriptorBufferInfo: 'if (takesStorageBuffer(e.descriptorType)) noteWritable(e, &v.buffer);',
};

/** Statements that follow the driver's call. */
export const LEAVE: Record<string, string> = {
  // A wait that timed out is a poll, and the number of those varies from run to run.
  vkWaitForFences: 'if (result == VK_SUCCESS) e.delimit(Delimiter::vkWaitForFences);',
};

const templateData = (scope: string): Shape => ({
  kind: 'custom',
  wire: { array: 'VkWriteDescriptorSet' },
  encode: `encodeTemplateData(e, ${scope}descriptorUpdateTemplate, ${scope}pData);`,
  decode: `${scope}pData = decodeTemplateData(d, ${scope}descriptorUpdateTemplate);`,
});

const withAddresses = (pointer: string, size: string, offset: string): Shape => ({
  kind: 'custom',
  wire: 'bytes',
  encode: `e.bytes(${pointer}, ${size});`,
  decode: `${pointer} = d.withAddresses(d.bytes(), ${size}, ${offset});`,
});

/** Members whose size or meaning the registry does not state. */
export const SHAPES: Record<string, Shape> = {
  'VkShaderModuleCreateInfo.pCode': { kind: 'bytes', size: 'v.codeSize', bulk: true },
  'VkPipelineMultisampleStateCreateInfo.pSampleMask': {
    kind: 'array',
    count: 'v.rasterizationSamples == VK_SAMPLE_COUNT_64_BIT ? 2 : 1',
    of: { kind: 'number', wire: 'u32' },
  },
  'VkWriteDescriptorSetInlineUniformBlock.pData': withAddresses('v.pData', 'v.dataSize', '0'),
  'vkCmdPushConstants.pValues': withAddresses('pValues', 'size', 'offset'),
  'VkPushConstantsInfo.pValues': withAddresses('v.pValues', 'v.size', 'v.offset'),
  'vkCmdUpdateBuffer.pData': {
    kind: 'custom',
    wire: 'data',
    encode: 'e.data(pData, dataSize);',
    decode: 'pData = d.withAddresses(d.data(), dataSize, dstOffset);',
  },
  'VkSpecializationInfo.pData': {
    kind: 'custom',
    wire: 'bytes',
    encode: 'e.bytes(v.pData, v.dataSize);',
    decode: 'decodeSpecialization(d, v);',
  },
  'vkUpdateDescriptorSetWithTemplate.pData': templateData(''),
  'vkCmdPushDescriptorSetWithTemplate.pData': templateData(''),
  'VkPushDescriptorSetWithTemplateInfo.pData': templateData('v.'),
  'VkMemoryToImageCopy.pHostPointer': {
    kind: 'custom',
    wire: 'data',
    encode: 'e.data(v.pHostPointer, hostCopySize(e, v));',
    decode: 'd.point(v.pHostPointer, d.data());',
  },
  // The size of the program's buffer stands for the buffer.
  'VkImageToMemoryCopy.pHostPointer': {
    kind: 'custom',
    wire: 'u64',
    encode: 'e.u64(hostCopySize(e, v));',
    decode: 'v.pHostPointer = d.hostDestination(d.u64());',
  },
  'VkLayerSettingEXT.pValues': { kind: 'omitted' },
  'carbonWriteMemory.runs': { kind: 'bytes', size: 'runsSize', bulk: false },
};
