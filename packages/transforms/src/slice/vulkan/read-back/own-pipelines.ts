// Commands that run the shaders of this folder, with nothing beyond Vulkan 1.0.
import type { Call, Input } from '@pvrcbn/format';
import { VK, type VkPipelineDepthStencilStateCreateInfo, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { OwnObjects } from '../own-objects.js';
import type { Staging } from '../staging-context.js';
import { SHADERS } from './compiled-shaders.js';

type Shader = keyof typeof SHADERS;

const [COMPUTE, GRAPHICS] = [VK.VK_PIPELINE_BIND_POINT_COMPUTE, VK.VK_PIPELINE_BIND_POINT_GRAPHICS];
const STAGES = VK.VK_SHADER_STAGE_COMPUTE_BIT | VK.VK_SHADER_STAGE_FRAGMENT_BIT;
const TYPES = [VK.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK.VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE];
const GENERAL = VK.VK_IMAGE_LAYOUT_GENERAL;

const setLayoutOf = (objects: OwnObjects): number =>
  objects.shared('set layout', () =>
    objects.create('DescriptorSetLayout', {
      bindingCount: TYPES.length,
      pBindings: TYPES.map((descriptorType, binding) => ({
        binding,
        descriptorType,
        descriptorCount: 1,
        stageFlags: STAGES,
      })),
    }),
  );

const layoutOf = (objects: OwnObjects): number =>
  objects.shared('layout', () =>
    objects.create('PipelineLayout', {
      setLayoutCount: 1,
      pSetLayouts: [setLayoutOf(objects)],
      pushConstantRangeCount: 1,
      pPushConstantRanges: [{ stageFlags: STAGES, size: 32 }],
    }),
  );

function stageOf(objects: OwnObjects, stage: number, shader: Shader): { stage: number; module: number; pName: string } {
  const module = objects.shared(shader, () => {
    const pCode = Uint8Array.from(atob(SHADERS[shader]), (byte) => byte.charCodeAt(0));
    return objects.create('ShaderModule', { codeSize: pCode.length, pCode });
  });
  return { stage, module, pName: 'main' };
}

export function bindCompute({ commandBuffer, objects }: Staging, shader: Shader): Call {
  const pipeline = objects.shared(`pipeline ${shader}`, () => {
    const info = { stage: stageOf(objects, VK.VK_SHADER_STAGE_COMPUTE_BIT, shader), layout: layoutOf(objects) };
    const id = objects.own('vkDestroyPipeline');
    const args = { device: objects.device.id, createInfoCount: 1, pCreateInfos: [info], pPipelines: [id] };
    objects.add(vulkan.create('vkCreateComputePipelines', args));
    return id;
  });
  return vulkan.create('vkCmdBindPipeline', { commandBuffer, pipelineBindPoint: COMPUTE, pipeline });
}

/** Binds a range of the staging buffer. With a view, which only compute shaders read, it binds both for those. */
export function bindDescriptors(staging: Staging, offset: number, range: number, imageView?: number): Call {
  const { commandBuffer, buffer, objects } = staging;
  const [device, dstSet] = [objects.device.id, objects.freshId()];
  const pPoolSizes = TYPES.map((type) => ({ type, descriptorCount: 1 }));
  const descriptorPool = objects.create('DescriptorPool', { maxSets: 1, poolSizeCount: TYPES.length, pPoolSizes });
  const pAllocateInfo = { descriptorPool, descriptorSetCount: 1, pSetLayouts: [setLayoutOf(objects)] };
  const pDescriptorWrites = [
    { pBufferInfo: [{ buffer, offset, range }] },
    ...(imageView ? [{ pImageInfo: [{ imageView, imageLayout: GENERAL }] }] : []),
  ].map((payload, at) => ({ ...payload, dstSet, dstBinding: at, descriptorCount: 1, descriptorType: TYPES[at] }));
  const descriptorWriteCount = pDescriptorWrites.length;
  objects.add(vulkan.create('vkAllocateDescriptorSets', { device, pAllocateInfo, pDescriptorSets: [dstSet] }));
  objects.add(vulkan.create('vkUpdateDescriptorSets', { device, descriptorWriteCount, pDescriptorWrites }));
  return vulkan.create('vkCmdBindDescriptorSets', {
    commandBuffer,
    pipelineBindPoint: imageView ? COMPUTE : GRAPHICS,
    layout: layoutOf(objects),
    descriptorSetCount: 1,
    pDescriptorSets: [dstSet],
  });
}

export function pushWords({ commandBuffer, objects }: Staging, words: readonly number[]): Call {
  const pValues = new Uint8Array(Uint32Array.from(words).buffer);
  const layout = layoutOf(objects);
  return vulkan.create('vkCmdPushConstants', {
    commandBuffer,
    layout,
    stageFlags: STAGES,
    size: pValues.length,
    pValues,
  });
}

/** What a render pass draws to. Its attachment, if it has one, is in the general layout, and starts as zeros. */
export interface Target {
  readonly width: number;
  readonly height: number;
  readonly attachment?: { readonly format: number; readonly samples: number; readonly colour: boolean };
}

const passOf = (objects: OwnObjects, { attachment }: Target): number =>
  objects.shared(`pass ${JSON.stringify(attachment)}`, () => {
    if (!attachment) return objects.create('RenderPass', { subpassCount: 1, pSubpasses: [{}] });
    const { format, samples, colour } = attachment;
    const [reference, loadOp] = [{ layout: GENERAL }, VK.VK_ATTACHMENT_LOAD_OP_CLEAR];
    return objects.create('RenderPass', {
      attachmentCount: 1,
      pAttachments: [{ format, samples, loadOp, stencilLoadOp: loadOp, initialLayout: GENERAL, finalLayout: GENERAL }],
      subpassCount: 1,
      pSubpasses: [
        colour ? { colorAttachmentCount: 1, pColorAttachments: [reference] } : { pDepthStencilAttachment: reference },
      ],
    });
  });

export function* inPass(
  staging: Staging,
  target: Target,
  view: number | undefined,
  draws: Iterable<Call>,
): Iterable<Call> {
  const [{ commandBuffer, objects }, { width, height }] = [staging, target];
  const renderPass = passOf(objects, target);
  const attachments = view ? { attachmentCount: 1, pAttachments: [view] } : {};
  const framebuffer = objects.shared(`framebuffer ${view} ${width} ${height}`, () =>
    objects.create('Framebuffer', { renderPass, ...attachments, width, height, layers: 1 }),
  );
  const clears = view ? { clearValueCount: 1, pClearValues: [{}] } : {};
  const pRenderPassBegin = { renderPass, framebuffer, renderArea: { extent: { width, height } }, ...clears };
  yield vulkan.create('vkCmdBeginRenderPass', { commandBuffer, pRenderPassBegin });
  yield* draws;
  yield vulkan.create('vkCmdEndRenderPass', { commandBuffer });
}

export interface Drawing {
  readonly vertex?: Shader;
  readonly fragment: Shader;
  /** Its stencil write mask is dynamic. */
  readonly depthStencil?: Input<VkPipelineDepthStencilStateCreateInfo>;
}

export function* bindGraphics(staging: Staging, target: Target, drawing: Drawing): Iterable<Call> {
  const [{ commandBuffer, objects }, { attachment, width, height }] = [staging, target];
  const pipeline = objects.shared(`pipeline ${JSON.stringify([attachment, drawing])}`, () => {
    const pDynamicStates = [VK.VK_DYNAMIC_STATE_VIEWPORT, VK.VK_DYNAMIC_STATE_SCISSOR];
    if (drawing.depthStencil?.stencilTestEnable) pDynamicStates.push(VK.VK_DYNAMIC_STATE_STENCIL_WRITE_MASK);
    const info = {
      stageCount: 2,
      pStages: [
        stageOf(objects, VK.VK_SHADER_STAGE_VERTEX_BIT, drawing.vertex ?? 'cover.vert'),
        stageOf(objects, VK.VK_SHADER_STAGE_FRAGMENT_BIT, drawing.fragment),
      ],
      pVertexInputState: {},
      pInputAssemblyState: { topology: VK.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST },
      pViewportState: { viewportCount: 1, scissorCount: 1 },
      pRasterizationState: { lineWidth: 1 },
      pMultisampleState: { rasterizationSamples: attachment?.samples ?? 1 },
      pDepthStencilState: drawing.depthStencil,
      pColorBlendState: attachment?.colour ? { attachmentCount: 1, pAttachments: [{ colorWriteMask: 15 }] } : {},
      pDynamicState: { dynamicStateCount: pDynamicStates.length, pDynamicStates },
      layout: layoutOf(objects),
      renderPass: passOf(objects, target),
    };
    const id = objects.own('vkDestroyPipeline');
    const args = { device: objects.device.id, createInfoCount: 1, pCreateInfos: [info], pPipelines: [id] };
    objects.add(vulkan.create('vkCreateGraphicsPipelines', args));
    return id;
  });
  yield vulkan.create('vkCmdBindPipeline', { commandBuffer, pipelineBindPoint: GRAPHICS, pipeline });
  const pViewports = [{ width, height, maxDepth: 1 }];
  yield vulkan.create('vkCmdSetViewport', { commandBuffer, viewportCount: 1, pViewports });
}

/** Draws triangles that each cover this much of the target's corner. */
export function* cover({ commandBuffer }: Staging, width: number, height: number, instanceCount = 1): Iterable<Call> {
  yield vulkan.create('vkCmdSetScissor', {
    commandBuffer,
    scissorCount: 1,
    pScissors: [{ extent: { width, height } }],
  });
  yield vulkan.create('vkCmdDraw', { commandBuffer, vertexCount: 3, instanceCount });
}
